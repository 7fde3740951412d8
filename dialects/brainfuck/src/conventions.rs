//! Notices a text that was written for a convention which only an option turns on.

use brainprism_sdk::{Message, Source};

use crate::counts::Counts;
use crate::prose::{self, is_command, is_telling};
use crate::reader::BANG;

/// How much of a text is searched for counts, in bytes.
const HEAD: usize = 4 << 10;

/// A note on the first `!` outside any loop, if it follows the code of a program that reads, and has
/// something after it.
pub fn bang(source: &Source) -> Option<Message> {
    let text = Some(source.text).filter(|it| !BANG.get(source.host) && it.contains('!'))?;
    let mut depth = 0_isize;
    let offset = text.bytes().position(|byte| {
        depth += isize::from(byte == b'[') - isize::from(byte == b']');
        byte == b'!' && depth <= 0
    })?;
    let (code, input) = (&text[prose::header_end(text).min(offset)..offset], &text[offset + 1..]);
    let line = code.rsplit(['\n', '\r']).next().unwrap_or_default();
    let follows_code = line.bytes().all(|it| is_command(it) || it.is_ascii_whitespace())
        || prose::words(line).last().is_some_and(|(at, word)| {
            at + word.len() == line.len() && prose::is_code(word, "") && word.ends_with(']')
        });
    (follows_code && code.contains(',') && !input.trim_start().is_empty()).then(|| {
        Message::new("what follows this `!` may be the program's input, and not more of its code")
            .at(source.place(offset, 1))
            .help("--bang ends the program here, and gives it the rest as its input")
    })
}

/// A warning at the first number that seems to be a count. People also write numbers in code to label cells, but
/// then they write their runs out.
pub fn counts(source: &Source) -> Option<Message> {
    // A comment loop at the start is never entered, however its numbers are read.
    let header = prose::header_end(source.text);
    let text = head(&source.text[header..]);
    let is_long_run =
        |run: &brainprism_sdk::abi::Run| source.text.as_bytes()[run.offset as usize] == b'+';
    let has_runs = text.contains("++++") || source.host.runs().iter().any(is_long_run);
    // A label follows a move, and hardly ever a plus.
    let sums = text
        .as_bytes()
        .windows(3)
        .filter(|it| matches!(it, [b'[' | b']' | b'<' | b'>' | b'.', b'+', b'2'..=b'9']));
    if Counts::given(source.host).is_some()
        || has_runs
            && sums.count() + usize::from(text.starts_with('+') && !text.starts_with("++")) < 2
    {
        return None;
    }
    let has_prose = text.contains(char::is_alphabetic);
    let is_counted = |(_, word): &(usize, &str)| {
        let commands = Vec::from_iter(word.bytes().filter(|&it| is_command(it)));
        let is_sum = |pair: &[u8]| matches!(pair, [b'+', b'1'..=b'9'] | [b'0'..=b'9', b'+']);
        word.as_bytes().windows(2).any(is_sum)
            && commands.iter().any(|&it| it != b'+')
            && (commands.len() > 2 || !has_prose)
    };
    let (start, word) =
        prose::words(text).filter(|it| prose::is_code(it.1, "0123456789")).find(is_counted)?;
    let at = word.find(|it: char| it.is_ascii_digit())?;
    let ends_in_number = word.ends_with(|it: char| it.is_ascii_digit());
    let is_before = !ends_in_number && !word[..at].ends_with(['+', '-', '<', '>']);
    let kind = if is_before { "before" } else { "after" };
    Some(
        Message::new("this number may be a repeat count, and not a comment")
            .at(source.place(header + start + at, 1))
            .help(format!(
                "--counts {kind} has each number repeat the command that it stands {kind}"
            )),
    )
}

/// Where the first count in braces is, if every brace near the start of the text opens one.
pub fn packed_count(source: &Source) -> Option<usize> {
    let text = head(source.text);
    let is_count = |offset: usize| {
        text.as_bytes()[..offset].last().is_some_and(|&it| is_telling(it))
            && Counts::Braces.at_start_of(&source.text.as_bytes()[offset..]).is_some()
    };
    let mut braces = text.match_indices('{').map(|it| it.0);
    let is_packed = Counts::given(source.host).is_none() && braces.clone().all(is_count);
    let is_written_out = text.contains("+++++") && braces.clone().count() < 8;
    braces.next().filter(|_| is_packed && !is_written_out)
}

fn head(text: &str) -> &str {
    (0..=HEAD.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}
