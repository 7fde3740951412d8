//! Finds what makes a text ambiguous in every dialect.

use super::Source;
use crate::abi::{Facing, Op, Place};
use crate::load::{Error, ErrorKind};
use crate::program::{Message, Severity};

const ESCAPE: char = '\x1B';

impl Source {
    /// An error, if zero bytes stand between the others as they do in an encoding that nothing names.
    /// A stray one is only a comment.
    pub(super) fn zero_bytes(&self) -> Option<Error> {
        let text = self.held_text().filter(|text| text.short.contains('\0'))?;
        let is_wide = |bytes: &[u8]| matches!(bytes, [0, 1..=255, 0] | [0, 0, 1..=255]);
        let offset = text.short.as_bytes().windows(3).position(is_wide)?;
        let problem = "the file holds zero bytes: it is no text, or it is UTF-32, or UTF-16 with no \
            byte-order mark";
        Some(
            located(text.whole_offset(offset), problem)
                .help("save it as UTF-8")
                .help(TO_THE_LETTER),
        )
    }

    /// An error, if one of `ops` came from a byte that may be the end of something else: a character
    /// of a legacy code page, or a terminal's escape code.
    pub(crate) fn false_command(&self, ops: &[Op]) -> Option<Error> {
        let text = self.held_text()?;
        let is_code_page = text.undecoded.is_some();
        if !is_code_page && !text.short.contains(ESCAPE) {
            return None;
        }
        ops.iter().filter(|op| op.y <= 1).find_map(|op| {
            let offset = op.x as usize;
            let around = text.part(offset.saturating_sub(4)..offset + 1);
            let mut characters = around.chars().rev();
            let (problem, help) = match (characters.next()?, characters.next()?) {
                ('[', ESCAPE) => {
                    ("this `[` seems to be part of terminal escape codes".into(), "without colours")
                }
                // No code page ends a character with a byte below `@`.
                (command @ '@'..='~', '\u{80}'..) if is_code_page => (
                    format!(
                        "this `{command}` follows a byte that is not UTF-8, so it may be half of a \
                        character, as in Shift JIS, GBK or Big5"
                    ),
                    "as UTF-8",
                ),
                _ => return None,
            };
            Some(
                located(offset, &problem).help(format!("save the file {help}")).help(TO_THE_LETTER),
            )
        })
    }
}

const TO_THE_LETTER: &str = "--dialect reads it as it stands";

fn located(offset: usize, problem: &str) -> Error {
    let mut message = Message::new(Severity::Error, problem);
    message.place = Some(Place { x: offset as u32, y: 1, facing: Facing::TEXT });
    Error::of(ErrorKind::Source, message)
}
