//! Tells the code in a text from the prose of its comments.

pub use brainprism_sdk::{is_command, is_telling};

/// Each stretch between white space, with its offset.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_whitespace().map(move |word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}

/// Whether a word holds only the eight commands and `signs`.
pub fn is_code(word: &str, signs: &str) -> bool {
    word.bytes().all(|byte| is_command(byte) || signs.as_bytes().contains(&byte))
}

/// The words of only commands and `signs`, but for drawings, and those in the loop that the text
/// opens with.
pub fn code_words<'a>(text: &'a str, signs: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    let header = header_end(text);
    let is_drawing = |word: &str| {
        let has_runs = word.contains("++") || word.contains("--") && !word.contains(['|', '+']);
        !word.bytes().any(is_telling) || !has_runs && !word.contains(['<', '>', '[', ']', '.'])
    };
    words(text).filter(move |&(at, word)| at >= header && is_code(word, signs) && !is_drawing(word))
}

/// Where the loop ends that a text opens with. It never runs, so people keep any prose in it.
pub fn header_end(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut commands = text.bytes().enumerate().filter(|&(_, byte)| is_command(byte));
    let last = commands.find(|&(_, byte)| {
        depth = (depth + usize::from(byte == b'[')).saturating_sub(usize::from(byte == b']'));
        depth == 0
    });
    let end = last.filter(|&(_, byte)| byte == b']').map_or(0, |(offset, _)| offset);
    // A loop with no prose in it is only the first word of the code.
    if text[..end].contains(char::is_whitespace) { end } else { 0 }
}

/// Whether a text is prose or another language: little of it is commands, and those are mostly the
/// punctuation of words, or else only dashes and arrows.
pub(crate) fn is_foreign(text: &str) -> bool {
    let (mut free, mut bound, mut others, mut has_value) = (0, 0, 0, false);
    for (_, word) in words(text) {
        let commands = word.bytes().filter(|&it| is_command(it)).count();
        others += word.chars().count() - commands;
        let is_free = commands == word.len() || word.contains("+++") || word.contains("[-]");
        has_value |= is_free && word.contains(['+', ',']);
        *(if is_free { &mut free } else { &mut bound }) += commands;
    }
    free + bound < others && (free <= bound || bound > 0 && !has_value)
}
