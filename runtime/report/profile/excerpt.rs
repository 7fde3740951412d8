//! The first commands of a loop, on one line.

use std::fmt::Write;

use crate::printable;
use brainprism_runtime::observe::Loop;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Findings;

pub(super) const EXCERPT: usize = 60;

/// So many of one command in a row are shown as one, with their count.
pub const LONG_RUN: usize = 16;

impl<'a> Findings<'a> {
    /// A loop's commands without its comments, cut to so many columns of a terminal.
    pub(super) fn excerpt(self, of: &Loop, columns: usize) -> String {
        let program = &self.subject.loaded.program;
        let space = if has_words(program.commands()) { " " } else { "" };
        let (mut text, mut runs) = (String::new(), self.runs(of).peekable());
        // Opening brackets are not counted, or each loop of a deep nest would walk through all the rest.
        let opening = runs.peek().map(|run| run.1);
        while let Some((lead, name, mut count)) = runs.next() {
            let is_more = |next: &(String, &str, _)| next.0.is_empty() && next.1 == name;
            while let Some((.., more)) = runs.next_if(|it| Some(name) != opening && is_more(it)) {
                count += more;
            }
            text += &lead;
            let _ = match printable(name) {
                name if count >= LONG_RUN => write!(text, "{name}×{count}{space}"),
                name => (0..count).try_for_each(|_| write!(text, "{name}{space}")),
            };
            if text.len() > columns && text.trim_end().width() > columns {
                return cut(&text, columns);
            }
        }
        text.trim_end().into()
    }

    /// Each run of one command: what leads up to it, its name, and its count.
    fn runs(self, of: &Loop) -> impl Iterator<Item = (String, &'a str, usize)> {
        let has_leads = self.subject.loaded.program.machine().pointers > 1;
        self.profile.commands(of).scan(None, move |end, run| {
            // What stands right before a command may belong to it, as Rainbow's colours do.
            let (start, length) = (run.command.place.x as usize, run.command.place.y as usize);
            let before = end.replace(start + length * usize::from(run.count)).filter(|_| has_leads);
            let gap = before.and_then(|end| {
                self.subject.source.text_in(end.max(start.saturating_sub(3))..start)
            });
            let lead = gap
                .as_deref()
                .and_then(|it| it.rsplit(|it: char| !it.is_ascii_alphabetic()).next());
            Some((
                lead.filter(|it| it.len() <= 2).unwrap_or_default().into(),
                run.command.name,
                run.count.into(),
            ))
        })
    }
}

/// Whether commands could not be told apart without spaces. A sign with a letter, as in Rainbow's
/// `@a`, is no word.
fn has_words(commands: &[String]) -> bool {
    let is_word = |name: &String| {
        let mut rest = name.chars();
        let is_signed = rest.next().is_some_and(|it| !it.is_alphanumeric());
        match (rest.next(), rest.next()) {
            (None, _) => false,
            (Some(second), None) => !(is_signed && second.is_alphabetic()),
            _ => true,
        }
    };
    commands.iter().any(is_word)
}

/// The start of a text and an ellipsis. A count is never cut, since it would then be another.
pub(super) fn cut(text: &str, columns: usize) -> String {
    let mut used = 0;
    let end = text.find(|character: char| {
        used += character.width().unwrap_or(0);
        used >= columns
    });
    let (kept, rest) = text.split_at(end.unwrap_or(text.len()));
    let whole = kept.trim_end_matches(|it: char| it.is_ascii_digit()).strip_suffix('×');
    format!(
        "{}…",
        whole.filter(|_| rest.starts_with(|it: char| it.is_ascii_digit())).unwrap_or(kept)
    )
}
