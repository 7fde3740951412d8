//! Finds the cries of a text in Ook!: a word, and then `.`, `?` or `!`.
//!
//! People write the language in any letter case, with any one word in place of `Ook`, or with no word
//! at all. So the word is found first, as the one that most often follows itself.

use std::collections::BTreeMap;

/// A word that has followed itself this often is the text's, whatever comes later.
const SETTLED: usize = 32;

#[derive(Clone, Copy)]
pub struct Cry {
    pub start: usize,
    pub end: usize,
    /// `.`, `?` and `!` as 0, 1 and 2.
    pub mark: usize,
}

/// Each mark with the word before it, which may be empty. French puts a space between the two.
fn marks(text: &str) -> impl Iterator<Item = (&str, Cry)> {
    text.char_indices().flat_map(move |(offset, sign)| {
        let (mark, count) = match sign {
            '.' | '。' | '．' => (0, 1),
            '…' => (0, 3),
            '?' | '？' => (1, 1),
            '!' | '！' => (2, 1),
            _ => (0, 0),
        };
        (0..count).map(move |_| {
            let head = text[..offset].trim_end_matches([' ', '\u{A0}', '\u{202F}']);
            let word = &head[head.trim_end_matches(char::is_alphanumeric).len()..];
            let start = if word.is_empty() { offset } else { head.len() - word.len() };
            (word, Cry { start, end: offset + sign.len_utf8(), mark })
        })
    })
}

fn is_same(word: &str, lower: &str) -> bool {
    word.eq_ignore_ascii_case(lower) || !word.is_ascii() && word.to_lowercase() == lower
}

fn has_word(text: &str) -> bool {
    text.contains(char::is_alphanumeric)
}

/// The text's word in lower case. It is `own` unless another follows itself more often.
pub fn word_of(text: &str, own: &str) -> String {
    let (mut counts, mut last) = (BTreeMap::<String, usize>::new(), (String::new(), None));
    for (word, cry) in marks(text) {
        let word = word.to_lowercase();
        let between = last.1.and_then(|end| text.get(end..cry.start));
        if word == last.0 && between.is_some_and(|it| !has_word(it)) {
            let count = counts.entry(word.clone()).or_default();
            *count += 1;
            // A rule of dots in a comment is no program.
            if *count >= SETTLED && !word.is_empty() {
                return word;
            }
        }
        last = (word, Some(cry.end));
    }
    let own = own.to_lowercase();
    let likeliest =
        counts.into_iter().max_by_key(|(word, count)| (*word == own && *count > 2, *count));
    likeliest.map_or(own, |(word, _)| word)
}

/// The cries of `word`, less those that are only the language's name in a sentence.
pub fn of_word(text: &str, word: &str) -> Vec<Cry> {
    let all = Vec::from_iter(marks(text).filter(|it| is_same(it.0, word)).map(|it| it.1));
    let is_line_end = |it| matches!(it, '\n' | '\r');
    let is_prose = |index: usize| {
        let (previous, next) = (index.checked_sub(1).map(|it| all[it]), all.get(index + 1));
        let before =
            text.get(previous.map_or(0, |it| it.end)..all[index].start).unwrap_or_default();
        let after =
            text.get(all[index].end..next.map_or(text.len(), |it| it.start)).unwrap_or_default();
        let is_led = before.rsplit(is_line_end).next().is_some_and(has_word);
        let is_followed = after.split(is_line_end).next().is_some_and(has_word);
        let has_partner = next.is_some() && !has_word(after) && !after.contains(is_line_end);
        !has_partner && (is_led || is_followed && (index == 0 || has_word(before)))
    };
    (0..all.len()).filter(|&index| !is_prose(index)).map(|index| all[index]).collect()
}

/// Takes out the cries that have no partner, and gives the first. Where their number is even there is
/// none, since a comment may stand between the two halves of a command. Otherwise it is the last of
/// each odd stretch between comments.
pub fn drop_lone(text: &str, cries: &mut Vec<Cry>) -> Option<Cry> {
    if cries.len().is_multiple_of(2) {
        return None;
    }
    let stretches = cries.chunk_by(|a, b| !text.get(a.end..b.start).is_some_and(has_word));
    let lone = stretches.clone().find(|it| it.len() % 2 == 1).and_then(<[_]>::last).copied();
    *cries = stretches.flat_map(|it| &it[..it.len() & !1]).copied().collect();
    lone
}
