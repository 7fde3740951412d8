//! Finds the commands that were rewritten on their way through a page or a document.
//!
//! A sign such as `&gt;` or `…` is damage if it stands among commands. In a sentence it is only
//! prose.

use brainprism_sdk::{Message, Result, Source};

use crate::prose::{self, is_command, is_telling};
use crate::signs::{self, Sign};

/// How much of a line is looked at on each side of a word, in bytes.
const LINE: usize = 80;

/// What an escape starts with.
const ESCAPES: [char; 3] = ['&', '%', '\\'];

/// Every sign in a text, in prose too.
pub fn all(text: &str) -> Vec<Sign> {
    if text.is_ascii() && !ESCAPES.iter().any(|&it| text.contains(it)) {
        return Vec::new();
    }
    let starts = text.match_indices(|it: char| ESCAPES.contains(&it) || !it.is_ascii());
    starts.filter_map(|(offset, _)| signs::at(text, offset)).collect()
}

/// The signs to read as commands, if the text is damaged. `own` are the dialect's further commands.
/// It is an error if one of them could have been made from more than one thing.
pub fn needed(source: &Source, own: &str) -> Result<Vec<Sign>> {
    let (text, all) = (source.text, all(source.text));
    if all.is_empty() {
        return Ok(all);
    }
    // A command that the text never has as itself was rewritten wherever it stood.
    let missing =
        Vec::from_iter(["+", "-", "<", ">", "[", "]"].into_iter().filter(|it| !text.contains(it)));
    let leads_line = |sign: &Sign| {
        let before = text[..sign.offset].trim_end_matches([' ', '\t']);
        missing.contains(&sign.commands) && (before.is_empty() || before.ends_with(['\n', '\r']))
    };
    let (header, mut rest) = (prose::header_end(text), &all[..]);
    let (mut first, mut has_escapes, mut repairs) = (None, false, Vec::<Sign>::new());
    for (start, word) in prose::words(text) {
        let end = start + word.len();
        let signs;
        (signs, rest) = rest.split_at(rest.iter().take_while(|sign| sign.offset < end).count());
        let Some(commands) = restored(text, start..end, signs, own) else { continue };
        let is_evident = start >= header
            && (leads_line(&signs[0]) || is_among_commands(text, start..end, signs, &commands));
        if let Some(sign) = signs.iter().find(|sign| sign.is_ambiguous && is_evident) {
            return Err(ambiguous(source, sign));
        }
        first = first.or(signs.first().filter(|_| is_evident));
        has_escapes |= is_evident && signs.iter().any(|sign| sign.is_escape);
        repairs.extend(signs.iter().filter(|sign| !sign.is_ambiguous));
    }
    let Some(sign) = first else { return Ok(Vec::new()) };
    let (spelling, commands) = (&text[sign.offset..][..sign.length], sign.commands);
    let note = format!("reading `{spelling}` as `{commands}`, and others of its kind likewise");
    source.host.note(Message::new(note).at(source.place(sign.offset, sign.length)));
    // Whatever escaped some commands escaped them all, those next to words included.
    repairs.extend(all.iter().filter(|sign| has_escapes && sign.is_escape && !sign.is_ambiguous));
    repairs.sort_by_key(|sign| sign.offset);
    repairs.dedup_by_key(|sign| sign.offset);
    Ok(repairs)
}

/// The commands that a word was, if it has signs and no prose. A long row of commands may have a
/// label stuck to it.
fn restored(text: &str, word: std::ops::Range<usize>, signs: &[Sign], own: &str) -> Option<String> {
    signs.first()?;
    let (mut commands, mut from) = (String::new(), word.start);
    for sign in signs {
        commands.extend([text.get(from..sign.offset).unwrap_or_default(), sign.commands]);
        from = sign.offset + sign.length;
    }
    commands += &text[from..word.end];
    let others = commands.chars().filter(|&it| !it.is_ascii() || !is_command(it as u8));
    let others = others.filter(|&it| !own.contains(it)).count();
    let has_row = commands.contains("+++") || commands.contains("[-");
    (others == 0 || has_row && 2 * others < commands.len()).then_some(commands)
}

/// Whether a word of signs and commands is code, and not a dash, an arrow or a rule in a comment.
fn is_among_commands(
    text: &str,
    word: std::ops::Range<usize>,
    signs: &[Sign],
    commands: &str,
) -> bool {
    let telling = |text: &str| Vec::from_iter(text.bytes().filter(|&it| is_telling(it)));
    let from_signs: usize = signs.iter().map(|sign| telling(sign.commands).len()).sum();
    let kinds = Vec::from_iter(signs.iter().filter_map(|it| telling(it.commands).first().copied()));
    let is_row = kinds.len() > 2 && kinds.iter().any(|&it| it != kinds[0] || it == b'+');
    let is_in_line = |byte: &&u8| !matches!(byte, b'\n' | b'\r');
    let before = text.as_bytes()[..word.start].iter().rev().take(LINE).take_while(is_in_line);
    let mut line =
        before.chain(text.as_bytes()[word.end..].iter().take(LINE).take_while(is_in_line));
    telling(commands).len() > from_signs
        || is_row
        || line.clone().any(|&it| is_telling(it)) && line.all(|&it| is_command(it) || it == b' ')
}

fn ambiguous(source: &Source, sign: &Sign) -> Message {
    let (spelling, commands) = (&source.text[sign.offset..][..sign.length], sign.commands);
    Message::new(format!(
        "a blog or a word processor has rewritten commands as `{spelling}`, which does not say how \
        many minus signs there were"
    ))
    .at(source.place(sign.offset, sign.length))
    .help(format!("find the original file, or try --restore, which reads it as `{commands}`"))
}
