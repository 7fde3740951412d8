//! Helps a dialect to tell whether a text is its own.

use crate::lexicon::Lexicon;
use crate::{Confidence, Message, Place, Source, text_place};

impl Source<'_> {
    /// The start of the text, which is enough to tell its dialect by. Places in it are true even if
    /// the text has been shortened.
    pub fn sample(&self) -> &str {
        const LENGTH: usize = 16 << 10;
        let first_run = self.host.runs().first().map_or(LENGTH, |run| run.offset as usize);
        let mut ends = (0..=first_run.min(LENGTH).min(self.text.len())).rev();
        ends.find_map(|end| self.text.get(..end)).unwrap_or_default()
    }

    /// The place of the `length` bytes at `offset` in the text, which may have been shortened. This
    /// counts the runs before it, so it is for messages and not for every command.
    pub fn place(&self, offset: usize, length: usize) -> Place {
        let runs = self.host.runs().iter().take_while(|run| (run.offset as usize) < offset);
        text_place(runs.fold(offset, |offset, run| offset + run.length as usize - 1), length)
    }

    /// Claims the text as [likely](Confidence::LIKELY) to be this dialect's, because of what stands
    /// at `offset`. If the file's extension names another dialect, the warning points there.
    pub fn claim(&self, offset: usize) -> Confidence {
        self.host.note(Message::new("").at(self.place(offset, 1)));
        Confidence::LIKELY
    }

    /// How sure it is that the text is written in `words`. They must be most of the text, or else be
    /// many and long. A text that reads as Brainfuck is never claimed.
    pub fn confidence_in<T>(&self, words: &[(&str, T)]) -> Confidence {
        let is_telling = |word: &&str| !word.bytes().all(|it| is_command(it) || it == b' ');
        let (text, words) = (self.sample(), words.iter().map(|it| it.0).filter(is_telling));
        let lexicon = Lexicon::new(words.map(|it| (it, ())), text);
        self.confidence_by(lexicon.all(text.as_bytes()).map(|(_, at, length)| at..at + length))
    }

    /// As [`confidence_in`](Self::confidence_in), given where in the [sample](Self::sample) the
    /// dialect's commands are, in order.
    pub fn confidence_by(&self, found: impl Iterator<Item = std::ops::Range<usize>>) -> Confidence {
        let (found, mut rest) = (Vec::from_iter(found), self.sample().as_bytes().to_vec());
        let visible = |text: &[u8]| {
            String::from_utf8_lossy(text).chars().filter(|it| !it.is_whitespace()).count()
        };
        let all = visible(&rest);
        found.iter().for_each(|range| rest[range.clone()].fill(b' '));
        let (covered, signs) = (all - visible(&rest), rest.iter().filter(|it| is_telling(**it)));
        let are_many_and_long = found.len() >= 16 && covered >= 4 * found.len();
        let stand_out = 2 * covered > all || are_many_and_long && covered >= 6 * found.len();
        if found.len() < 2 || !stand_out || found.len() < 4 * signs.count() {
            return Confidence::NO;
        }
        match brainfuck_in(&rest) {
            None => self.claim(found[0].start),
            Some(offset) if are_many_and_long => {
                let doubt = "this is Brainfuck, but most of the text is in another dialect";
                self.host.warn(Message::new(doubt).at(text_place(offset, 1)));
                Confidence::NO
            }
            Some(_) => Confidence::NO,
        }
    }
}

/// Whether a byte is one of Brainfuck's eight commands.
pub fn is_command(byte: u8) -> bool {
    matches!(byte, b'.' | b',') || is_telling(byte)
}

/// Whether a byte is one of Brainfuck's commands that are not also the punctuation of sentences.
pub fn is_telling(byte: u8) -> bool {
    matches!(byte, b'+' | b'-' | b'<' | b'>' | b'[' | b']')
}

/// Where a text shows that it is Brainfuck, and not prose or another language that has the same
/// signs. That takes one of its idioms, or else commands that stand free of any word and print
/// something.
pub fn brainfuck_in(text: &[u8]) -> Option<usize> {
    let (mut offset, mut has_value, mut print) = (0, false, None);
    while let Some(skipped) = text[offset..].iter().position(|&it| is_command(it)) {
        let start = offset + skipped;
        // A row of commands may be megabytes long, and is then looked at in pieces.
        offset = start + text[start..].iter().take(256).take_while(|&&it| is_command(it)).count();
        let row = &text[start..offset];
        if is_idiom(row) {
            return Some(start + row.iter().position(|it| b"[]".contains(it)).unwrap_or(0));
        }
        let is_bound = |at: usize| text.get(at).is_some_and(|it| !it.is_ascii_whitespace());
        if !is_bound(start.wrapping_sub(1)) && !is_bound(offset) {
            has_value |= row.iter().any(|it| b"+-,".contains(it));
            print = print.or((has_value && row.contains(&b'.')).then_some(start));
        }
    }
    print
}

/// Whether some commands in a row are beyond what other languages and drawings have.
fn is_idiom(row: &[u8]) -> bool {
    const IDIOMS: [&[u8]; 7] = [b",[.", b"[.,]", b"[-]>", b"[-]<", b"++++.", b"++++>", b"++++["];
    let kinds = b"+-<>".iter().filter(|it| row.contains(it)).count();
    kinds >= 2 && row.len() >= 5 && row.iter().any(|it| b"[]".contains(it))
        || IDIOMS.iter().any(|idiom| row.windows(idiom.len()).any(|it| it == *idiom))
}
