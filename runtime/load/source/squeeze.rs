//! Shortens each long run of one byte to a single byte, while a file is being read.
//!
//! A compiler's output is mostly such runs, so hundreds of megabytes of it never have to be held.

use std::collections::TryReserveError;
use std::io::{self, Write};

use crate::abi::Run;

/// Bytes are compared this many at a time, as one vector.
const LANES: usize = 16;
/// Any run of this length covers a whole vector, wherever it starts.
const SHORTEST: usize = 2 * LANES - 1;

/// Bytes, of which some stand for runs.
#[derive(Debug, Default)]
pub(super) struct Squeezed {
    pub bytes: Vec<u8>,
    /// In order.
    pub runs: Vec<Run>,
}

impl Squeezed {
    /// Appends bytes. The whole must stay under 4 GiB.
    pub fn push(&mut self, mut more: &[u8]) -> Result<(), TryReserveError> {
        self.bytes.try_reserve(more.len())?;
        self.runs.try_reserve(more.len() / SHORTEST + 1)?;
        while let Some(&byte) = more.first() {
            let length = run_length(more);
            self.push_run(byte, length);
            let rest = &more[length..];
            let (plain, next) = rest.split_at(next_run(rest));
            self.bytes.extend_from_slice(plain);
            more = next;
        }
        Ok(())
    }

    /// Appends a run, which may go on from the bytes before it.
    fn push_run(&mut self, byte: u8, length: usize) {
        // Lines and characters are counted in the shortened text.
        if !byte.is_ascii() || matches!(byte, b'\n' | b'\r') {
            return self.bytes.resize(self.bytes.len() + length, byte);
        }
        let before = self.bytes.iter().rev().take_while(|&&it| it == byte).count();
        let offset = self.bytes.len() - before;
        match self.runs.last_mut() {
            Some(last) if last.offset as usize == offset && before > 0 => {
                last.length += length as u32;
            }
            _ if before + length < SHORTEST => self.bytes.resize(self.bytes.len() + length, byte),
            _ => {
                self.bytes.resize(offset + 1, byte);
                self.runs.push(Run { offset: offset as u32, length: (before + length) as u32 });
            }
        }
    }
}

/// Writes out `bytes` with their `runs` at full length.
pub(super) fn write_whole(bytes: &[u8], runs: &[Run], mut to: impl Write) -> io::Result<()> {
    let mut from = 0;
    for &Run { offset, length } in runs {
        let (at, mut left) = (offset as usize, length as usize);
        to.write_all(&bytes[from..at])?;
        let block = [bytes[at]; 256];
        while left > 0 {
            let count = left.min(block.len());
            to.write_all(&block[..count])?;
            left -= count;
        }
        from = at + 1;
    }
    to.write_all(&bytes[from..])
}

/// `bytes` with their `runs` at full length.
pub(super) fn whole(bytes: &[u8], runs: &[Run]) -> Result<Vec<u8>, TryReserveError> {
    let mut whole = Vec::new();
    whole.try_reserve_exact(runs.iter().fold(bytes.len(), |sum, it| sum + it.length as usize))?;
    write_whole(bytes, runs, &mut whole).expect("there is room");
    Ok(whole)
}

/// How often the first of `bytes` comes in a row.
fn run_length(bytes: &[u8]) -> usize {
    fn leading<const N: usize>(bytes: &[u8], byte: u8) -> usize {
        let is_same = |chunk: &&[u8; N]| chunk.iter().fold(0, |all, it| all | it ^ byte) == 0;
        N * bytes.as_chunks().0.iter().take_while(is_same).count()
    }
    let mut length = leading::<{ 4 * LANES }>(bytes, bytes[0]);
    length += leading::<LANES>(&bytes[length..], bytes[0]);
    length + leading::<1>(&bytes[length..], bytes[0])
}

/// Where the first vector of like bytes starts, or else the end.
fn next_run(bytes: &[u8]) -> usize {
    let mut vectors = bytes.as_chunks::<LANES>().0.iter().map(|it| u128::from_ne_bytes(*it));
    vectors.position(|it| it == it.rotate_left(8)).map_or(bytes.len(), |at| at * LANES)
}
