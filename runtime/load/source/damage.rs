//! Finds what makes a text ambiguous in every dialect.

use super::Source;
use crate::abi::{Facing, Op, Place};
use crate::load::{Error, ErrorKind};
use crate::program::{Message, Severity};

impl Source {
    /// An error, if the first `length` bytes of the text are not plain: they have a terminal's escape
    /// codes, or zero bytes between the others as a wide encoding does. A stray zero is only a comment.
    pub(crate) fn foreign_bytes(&self, length: usize) -> Option<Error> {
        let text =
            self.held_text().filter(|it| it.short.contains('\0') || it.short.contains('\x1B'))?;
        let mut windows = text.short.as_bytes().windows(3).enumerate();
        let (offset, problem, how) = windows.find_map(|(offset, bytes)| match bytes {
            [0x1B, b'[', _] => Some((offset, "terminal escape codes", "without colours")),
            [0, 1..=255, 0] | [0, 0, 1..=255] => Some((
                offset,
                "zero bytes: it is no text, or it is UTF-32, or UTF-16 with no byte-order mark",
                "as UTF-8",
            )),
            _ => None,
        })?;
        let offset = Some(text.whole_offset(offset)).filter(|&it| it < length)?;
        Some(located(offset, &format!("the file holds {problem}"), how))
    }

    /// An error, if one of `ops` came from a byte that may be the end of a character in a legacy code
    /// page. No code page ends one with a byte below `@`.
    pub(crate) fn half_character(&self, ops: impl Iterator<Item = Op>) -> Option<Error> {
        let text = self.held_text().filter(|text| text.undecoded.is_some())?;
        ops.filter(|op| op.y <= 1).find_map(|op| {
            let offset = op.x as usize;
            let around = text.part(offset.saturating_sub(4)..offset + 1);
            let mut characters = around.chars().rev();
            let (command @ '@'..='~', '\u{80}'..) = (characters.next()?, characters.next()?) else {
                return None;
            };
            let problem = format!(
                "this `{command}` follows a byte that is not UTF-8, so it may be half of a character, \
                as in Shift JIS, GBK or Big5"
            );
            Some(located(offset, &problem, "as UTF-8"))
        })
    }
}

fn located(offset: usize, problem: &str, how_to_save: &str) -> Error {
    let mut message = Message::new(Severity::Error, problem);
    message.place = Some(Place { x: offset as u32, y: 1, facing: Facing::TEXT });
    let help = format!("save the file {how_to_save}; or pass --dialect to read it as it stands");
    Error::of(ErrorKind::Source, message).help(help)
}
