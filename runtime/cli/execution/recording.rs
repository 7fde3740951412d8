//! A program's input, kept so that the run can be repeated.

use std::io::{self, Read};

/// How much is kept, and how much if the run is sure to be repeated. An input need never end.
const USUAL_BYTES: usize = 4 << 20;
const MOST_BYTES: usize = 1 << 30;

pub struct Recording<'a> {
    input: Box<dyn Read + 'a>,
    /// All that has been read; nothing once that is too much.
    bytes: Option<Vec<u8>>,
    /// After how many bytes each end of input came. A terminal has more to give after one.
    ends: Vec<usize>,
    most: usize,
}

impl<'a> Recording<'a> {
    pub fn new(input: Box<dyn Read + 'a>) -> Self {
        Self { input, bytes: Some(Vec::new()), ends: Vec::new(), most: USUAL_BYTES }
    }

    pub fn record_all(&mut self) {
        self.most = MOST_BYTES;
    }

    /// What has been read, unless it was too much to keep.
    pub fn bytes(&self) -> Option<&[u8]> {
        self.bytes.as_deref()
    }

    /// The same input over again, unless it was too much to keep.
    pub fn replay(&self) -> Option<impl Read + '_> {
        Some(Replay { bytes: self.bytes()?, ends: &self.ends, done: 0 })
    }
}

impl Read for Recording<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes
            .take_if(|bytes| bytes.len() + count > self.most || bytes.try_reserve(count).is_err());
        match &mut self.bytes {
            Some(bytes) if count == 0 => self.ends.push(bytes.len()),
            Some(bytes) => bytes.extend(&buffer[..count]),
            None => {}
        }
        Ok(count)
    }
}

struct Replay<'a> {
    bytes: &'a [u8],
    ends: &'a [usize],
    done: usize,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let end = self.ends.first().copied().unwrap_or(self.bytes.len());
        if self.done == end {
            self.ends.split_off_first();
        }
        let count = (&self.bytes[self.done..end]).read(buffer)?;
        self.done += count;
        Ok(count)
    }
}
