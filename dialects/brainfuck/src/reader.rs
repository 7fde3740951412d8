//! Reads commands of one character, with any repeat counts, repairs, or input after a `!`.

use brainprism_sdk::{Builder, Flag, Message, Result, Source, Word, text_place};

use crate::counts::Counts;
use crate::repair;
use crate::signs::Sign;

/// The convention of many interpreters, by which one file holds a program and its input.
pub const BANG: Flag =
    Flag::new("bang", "The first `!` outside any loop ends the program, and the rest is its input");

/// Undoes what was done to commands on their way through a page or a document.
pub const RESTORE: Flag = Flag::new(
    "restore",
    "Read every dash, arrow, ellipsis, HTML entity and look-alike sign as the commands that it was",
);

/// The most ops that counts may come to. One op holds a run of 65,535 moves or additions.
const MOST_COUNTED_OPS: u64 = 1 << 25;

/// Appends the `words` of a source, of which the first eight are Brainfuck's. Obeys [`BANG`] and
/// [`RESTORE`], and repairs damage unless the dialect was named.
pub fn read(source: &Source, program: &mut Builder, words: &[Word]) -> Result<()> {
    read_counted(source, program, words, None)
}

pub(crate) fn read_counted(
    source: &Source,
    program: &mut Builder,
    words: &[Word],
    counts: Option<Counts>,
) -> Result<()> {
    let repairs = match RESTORE.get(source.host) {
        true => repair::all(source.text),
        false if source.host.is_dialect_named() => Vec::new(),
        false => repair::needed(source, &String::from_iter(words[8..].iter().map(|it| it.0)))?,
    };
    if repairs.is_empty() && counts.is_none() && !BANG.get(source.host) {
        program.read_words(source.text, words);
        return Ok(());
    }
    let mut by_byte = [None; 256];
    words.iter().for_each(|word| by_byte[usize::from(word.0.as_bytes()[0])] = Some(*word));
    Reader { source, by_byte, counts, offset: 0, runs: 0, omitted: 0, ops: 0 }
        .read(program, &repairs)
}

/// Goes through a shortened text one sign at a time.
struct Reader<'a> {
    source: &'a Source<'a>,
    by_byte: [Option<Word>; 256],
    counts: Option<Counts>,
    offset: usize,
    /// How many runs have been passed, and how many bytes they leave out.
    runs: usize,
    omitted: usize,
    /// How many ops the counts have come to.
    ops: u64,
}

impl Reader<'_> {
    fn read(mut self, program: &mut Builder, repairs: &[Sign]) -> Result<()> {
        let (text, ends_at_bang) = (self.source.text.as_bytes(), BANG.get(self.source.host));
        let mut repairs = repairs.iter().peekable();
        loop {
            let before = self.count(Counts::Before);
            let (Some(byte), start) = (text.get(self.offset), self.offset + self.omitted) else {
                return Ok(());
            };
            if *byte == b'!' && ends_at_bang && program.depth() == 0 {
                return program.input_from(start as u32 + 1);
            }
            while repairs.next_if(|sign| sign.offset < self.offset).is_some() {}
            let repair = repairs.next_if(|sign| sign.offset == self.offset);
            let length = self.pass(repair.map_or(1, |sign| sign.length));
            let commands =
                repair.map_or(std::slice::from_ref(byte), |sign| sign.commands.as_bytes());
            for (index, &command) in commands.iter().enumerate() {
                let Some((name, action)) = self.by_byte[usize::from(command)] else { continue };
                let (size, written) = if repair.is_some() { (length, 1) } else { (1, length) };
                let count = match index + 1 == commands.len() {
                    true => before.or_else(|| self.count(Counts::After)),
                    false => None,
                };
                let Some(count) = count.or_else(|| self.count(Counts::Braces)) else {
                    program.push_run(name, action, text_place(start, size), written as u32);
                    continue;
                };
                self.repeat(
                    program,
                    (name, action),
                    start,
                    count.saturating_add(written as u64 - 1),
                )?;
            }
        }
    }

    /// Passes so many bytes of the shortened text, and gives how many they are in the whole.
    fn pass(&mut self, length: usize) -> usize {
        let (start, runs) = (self.offset + self.omitted, self.source.host.runs());
        self.offset += length;
        while let Some(run) = runs.get(self.runs).filter(|run| (run.offset as usize) < self.offset)
        {
            (self.runs, self.omitted) = (self.runs + 1, self.omitted + run.length as usize - 1);
        }
        self.offset + self.omitted - start
    }

    /// Takes the count that comes next, if counts are of this kind.
    fn count(&mut self, kind: Counts) -> Option<u64> {
        let rest = &self.source.text.as_bytes()[self.offset..];
        let (count, length) = self.counts.filter(|&it| it == kind)?.at_start_of(rest)?;
        // A shortened run of digits is far more than any count can have.
        Some(if self.pass(length) == length { count } else { u64::MAX })
    }

    /// Appends a command `count` times. Their place has no length, so that all of them are at it.
    fn repeat(&mut self, program: &mut Builder, word: Word, at: usize, count: u64) -> Result<()> {
        let is_run = matches!(word.0, "+" | "-" | "<" | ">");
        self.ops =
            self.ops.saturating_add(if is_run { count / u64::from(u16::MAX) } else { count });
        if self.ops > MOST_COUNTED_OPS {
            return Err(
                Message::new("with this count the program is too large").at(text_place(at, 1))
            );
        }
        let most = u64::from(u32::MAX);
        for done in (0..count).step_by(most as usize) {
            let place = text_place(at, usize::from(count == 1));
            program.push_run(word.0, word.1, place, (count - done).min(most) as u32);
        }
        Ok(())
    }
}
