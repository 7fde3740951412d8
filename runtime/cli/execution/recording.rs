//! A program's input, kept while it is short enough to be given in a command line.

use std::io::{self, Read};

const MOST_BYTES: usize = 100;

pub struct Recording<'a> {
    input: Box<dyn Read + 'a>,
    bytes: Option<Vec<u8>>,
}

impl<'a> Recording<'a> {
    pub fn new(input: Box<dyn Read + 'a>) -> Self {
        Self { input, bytes: Some(Vec::new()) }
    }

    /// What has been read, unless it was too much to keep.
    pub fn bytes(&self) -> Option<&[u8]> {
        self.bytes.as_deref()
    }
}

impl Read for Recording<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.bytes.take_if(|bytes| bytes.len() + count > MOST_BYTES);
        self.bytes.iter_mut().for_each(|bytes| bytes.extend(&buffer[..count]));
        Ok(count)
    }
}
