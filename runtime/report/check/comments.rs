//! Finds the punctuation of comments that runs as code.

use std::ops::Range;

use brainprism_runtime::abi::{Code, Op};
use brainprism_runtime::{Message, Severity, Source};

use crate::Subject;

/// How much of a line is looked at on each side of a command, in bytes.
const REACH: usize = 40;

/// A warning at each full stop, comma or hyphen in a sentence, but for the ops that are `skipped`.
pub fn findings(subject: &Subject, skipped: &[Range<usize>]) -> Vec<Message> {
    let (program, source) = (&subject.loaded.program, &subject.source);
    // Where letters choose among pointers, they are no prose.
    if program.machine().pointers > 1 {
        return Vec::new();
    }
    let is_skipped = |index: usize| {
        let next = skipped.get(skipped.partition_point(|it| it.end <= index));
        next.is_some_and(|it| it.start <= index)
    };
    let sign_of = |op: &Op| punctuation(op, &program.commands()[usize::from(op.command)], source);
    let (ops, mut found) = (program.ops(), Vec::new());
    let signs = Vec::from_iter((0..ops.len()).filter_map(|at| Some((at, sign_of(&ops[at])?))));
    for row in signs.chunk_by(|a, b| a.0 + 1 == b.0) {
        // A loop of nothing but sentences is a comment, which its author knows is never entered.
        let [before, after] = [row[0].0.wrapping_sub(1), row[row.len() - 1].0 + 1]
            .map(|at| ops.get(at).map(|op| op.code));
        if (before, after) == (Some(Code::LOOP), Some(Code::END)) {
            continue;
        }
        found.extend(row.iter().filter(|it| !is_skipped(it.0)).map(|&(at, (sign, name))| {
            let text = format!("this {sign} is in a comment, but it runs as the command `{name}`");
            let mut warning = Message::new(Severity::Warning, text);
            warning.place = Some(ops[at].place());
            warning
        }));
    }
    let help =
        "leave such signs out of comments, or put the comment in a loop that is never entered";
    found.first_mut().into_iter().for_each(|first| first.help.push(help.into()));
    found
}

/// What a command is called as punctuation, and as a command, if it stands in a sentence.
fn punctuation(op: &Op, name: &str, source: &Source) -> Option<(&'static str, &'static str)> {
    let signs = [("full stop", "."), ("comma", ","), ("hyphen", "-")];
    let sign =
        signs.into_iter().find(|it| it.1 == name && (op.steps, op.repeat, op.y) == (1, 1, 1))?;
    let start = op.x as usize;
    let before = source.text_in(start.saturating_sub(REACH)..start)?;
    let after = source.text_in(start + 1..start + REACH)?;
    is_in_sentence(&before, name, &after).then_some(sign)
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
    (words >= 2 || is_joint && sign == ".") && ends_word && (is_joint || is_end && sign != "-")
}
