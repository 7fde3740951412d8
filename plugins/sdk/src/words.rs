//! Reads a text that is a dialect's words with comments between them.

use std::ops::{ControlFlow, Range};

use crate::lexicon::Lexicon;
use crate::{Action, Builder, Op, Place, text_place};

/// A word's first op, and its further actions.
type Meaning<'a> = (Op, &'a [Action]);

/// What lies between two words of a text, less any white space after a word of several bytes. A long
/// one may come in several pieces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comment {
    /// Where it is in the text that was given, which may be [shortened](crate::Host::runs).
    pub range: Range<usize>,
    /// Where it starts in the whole text.
    start: usize,
}

impl Comment {
    /// The place of the `length` bytes at `offset` in the text that was given.
    pub fn place(&self, offset: usize, length: usize) -> Place {
        text_place(self.start + offset - self.range.start, length)
    }
}

impl Builder<'_> {
    /// Appends each of `words` that `text` holds, the longest where several start at one spot.
    /// A space inside a word matches any white space, and a line feed any line end. Everything else in the text is a comment. A
    /// word stands for one [`Action`] or for several, and is one step.
    ///
    /// This is all that a dialect needs for [`TAKES_RUNS`](crate::abi::Dialect::TAKES_RUNS), if its
    /// words are of one byte each and `text` is all of the source's.
    pub fn read_words(&mut self, text: &str, words: &[(&str, impl AsRef<[Action]>)]) {
        self.read_words_and_comments(text, words, |_, _| ControlFlow::Continue(()));
    }

    /// As [`read_words`](Self::read_words), and shows each comment to `visit`, which can end the
    /// reading.
    pub fn read_words_and_comments(
        &mut self,
        text: &str,
        words: &[(&str, impl AsRef<[Action]>)],
        mut visit: impl FnMut(&mut Self, Comment) -> ControlFlow<()>,
    ) {
        let lexicon = Lexicon::new(
            words.iter().map(|(name, actions)| {
                let (first, rest) =
                    actions.as_ref().split_first().unwrap_or((&Action::NOTHING, &[]));
                (*name, (self.op(name, *first, text_place(0, name.len())), rest))
            }),
            text,
        );
        let _ = self.read_pieces(text.as_bytes(), &lexicon, &mut visit);
    }

    /// Reads each shortened run, and the pieces between them.
    fn read_pieces(
        &mut self,
        text: &[u8],
        lexicon: &Lexicon<Meaning>,
        visit: &mut impl FnMut(&mut Self, Comment) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut from, mut omitted) = (0, 0);
        for run in self.host.runs() {
            let at = run.offset as usize;
            self.read_piece(&text[..at], from, omitted, lexicon, visit)?;
            let start = at + omitted;
            match *lexicon.unrivalled(text[at]) {
                Some((op, [])) => self.append_run(Op { x: start as u32, ..op }, run.length),
                _ => visit(self, Comment { range: at..at + 1, start })?,
            }
            (from, omitted) = (at + 1, omitted + run.length as usize - 1);
        }
        self.read_piece(text, from, omitted, lexicon, visit)
    }

    /// Reads `text` from `offset` on. So many bytes have been `omitted` before that.
    #[inline]
    fn read_piece(
        &mut self,
        text: &[u8],
        mut offset: usize,
        omitted: usize,
        lexicon: &Lexicon<Meaning>,
        visit: &mut impl FnMut(&mut Self, Comment) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some(&initial) = text.get(offset) {
            let (rest, start) = (&text[offset..], offset + omitted);
            let x = start as u32;
            offset += if let Some((op, [])) = *lexicon.unrivalled(initial) {
                // A word of one byte with no rival: measure its whole run at once.
                let run = if op.can_repeat() { run_length(rest).min(u16::MAX.into()) } else { 1 };
                self.append(Op { x, repeat: run as u16, ..op });
                run
            } else if lexicon.starts(initial)
                && let Some(word) = lexicon.first(rest)
            {
                self.read_word(rest, x, word, lexicon)
            } else {
                let length = 1 + lexicon.comment_length(&rest[1..]);
                visit(self, Comment { range: offset..offset + length, start })?;
                length
            };
        }
        ControlFlow::Continue(())
    }

    /// Appends the word that `text` starts with, or an even run of it, and says how long that is.
    /// The place of each word of a run takes in the white space after it.
    #[inline(never)]
    fn read_word(
        &mut self,
        text: &[u8],
        x: u32,
        (&(op, further), length): (&Meaning, usize),
        lexicon: &Lexicon<Meaning>,
    ) -> usize {
        let is_blank = |byte: &&u8| byte.is_ascii_whitespace() && !lexicon.starts(**byte);
        let pitch = length + text[length..].iter().take_while(is_blank).count();
        let is_alike = |count: &usize| {
            let rest = text.get(count * pitch..).filter(|it| it.len() >= pitch).unwrap_or_default();
            rest.starts_with(&text[..length])
                && rest[length..pitch].iter().all(|it| is_blank(&it))
                && lexicon.first(rest).is_some_and(|(_, taken)| taken == length)
        };
        let most = if op.can_repeat() && further.is_empty() { u16::MAX.into() } else { 1 };
        let repeat = 1 + (1..most).take_while(is_alike).count();
        self.append(Op {
            x,
            y: if repeat > 1 { pitch } else { length } as u32,
            repeat: repeat as u16,
            ..op
        });
        further.iter().for_each(|&action| self.also(action));
        pitch * repeat
    }
}

/// How often the first byte of `text` comes in a row, counted eight at a time. Counting stops soon
/// after the most that one op holds, so that a huge run takes linear time.
#[inline]
fn run_length(text: &[u8]) -> usize {
    let (words, _) = text.as_chunks();
    let same = u64::from_le_bytes([text[0]; 8]);
    let mut length = 0;
    for &word in words.iter().take(1 << 13) {
        let differences = u64::from_le_bytes(word) ^ same;
        if differences != 0 {
            return length + differences.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length + text[length..].iter().take(7).take_while(|&&byte| byte == text[0]).count()
}
