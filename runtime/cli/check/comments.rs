//! Finds the punctuation of comments that runs as code.

use std::ops::Range;

use brainprism_runtime::{Message, Severity};

use crate::load::Subject;

/// How much of a line is looked at on each side of a command, in bytes.
const REACH: usize = 40;

/// A warning at each full stop, comma or hyphen in a sentence, but for the ops that are `skipped`.
pub fn findings(subject: &Subject, skipped: &[Range<usize>]) -> Vec<Message> {
    let (program, source) = (&subject.loaded.program, &subject.source);
    let is_skipped = |index: usize| {
        skipped[skipped.partition_point(|it| it.end <= index)..]
            .first()
            .is_some_and(|it| it.start <= index)
    };
    let ops = program.ops().iter().enumerate().filter(|(_, op)| op.steps > 0 && op.y == 1);
    let found = ops.filter_map(|(index, op)| {
        let (name, start) = (&program.commands()[usize::from(op.command)], op.x as usize);
        let sign = match &**name {
            "." => "full stop",
            "," => "comma",
            "-" if op.repeat == 1 => "hyphen",
            _ => return None,
        };
        let before = source.text_in(start.saturating_sub(REACH)..start)?;
        let after = source.text_in(start + 1..start + REACH)?;
        (is_in_sentence(&before, name, &after) && !is_skipped(index)).then(|| {
            let text = format!("this {sign} is in a comment, but it runs as the command `{name}`");
            let mut found = Message::new(Severity::Warning, text);
            found.place = Some(op.place());
            found
        })
    });
    let mut found = Vec::from_iter(found);
    let help =
        "leave such signs out of comments, or put the comment in a loop that is never entered";
    found.first_mut().into_iter().for_each(|first| first.help.push(help.into()));
    found
}

/// A word that is stuck to a command may be a label, as in `count-`. A sentence has more words, and
/// its punctuation comes at the end of one, or between the parts of one.
fn is_in_sentence(before: &str, sign: &str, after: &str) -> bool {
    let [before, after] = [before.rsplit(['\n', '\r']).next(), after.split(['\n', '\r']).next()]
        .map(Option::unwrap_or_default);
    let is_word = |word: &&str| {
        word.chars().filter(|it| it.is_alphabetic()).count() > 1
            && !word.contains(['+', '<', '>', '[', ']'])
    };
    let words = before.split_whitespace().chain(after.split_whitespace()).filter(is_word).count();
    let ends_word = before.ends_with(|it: char| it.is_alphanumeric() || ")\"'".contains(it))
        && before
            .split_whitespace()
            .next_back()
            .is_some_and(|it| !it.contains(['+', '<', '>', '[', ']']));
    let is_joint = after.starts_with(char::is_alphanumeric);
    let is_end = after
        .trim_start_matches('.')
        .chars()
        .next()
        .is_none_or(|it| it.is_whitespace() || ")\"'".contains(it));
    words >= 2 && ends_word && (is_joint || is_end && sign != "-")
}
