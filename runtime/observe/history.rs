//! The lines that have been run, and the tapes that can be gone back to.

use std::collections::VecDeque;

use crate::machine::Tape;

/// The oldest tapes are forgotten once those that could be gone back to take this many bytes.
const MOST_BYTES: usize = 256 << 20;

/// The pieces of code that have been run, each on the [`Tape`] that the one before it left.
pub struct History {
    first: Tape,
    /// The tape after each of the latest lines.
    later: VecDeque<Tape>,
    bytes: usize,
    lines: Vec<String>,
}

impl History {
    /// With no line yet.
    pub fn new(first: Tape) -> Self {
        Self { first, later: VecDeque::new(), bytes: 0, lines: Vec::new() }
    }

    /// The lines, oldest first.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// The tape after the last line.
    pub fn tape(&self) -> &Tape {
        self.later.back().unwrap_or(&self.first)
    }

    /// Adds a line, and the tape that it left.
    pub fn push(&mut self, line: String, tape: Tape) {
        self.bytes += tape.own_bytes();
        self.lines.push(line);
        self.later.push_back(tape);
        while self.bytes > MOST_BYTES && self.later.len() > 2 {
            self.bytes -= self.later.pop_front().map_or(0, |it| it.own_bytes());
        }
    }

    /// Takes back the last line, or says why it cannot.
    pub fn undo(&mut self) -> Result<(), &'static str> {
        match (self.lines.len(), self.later.len()) {
            (0, _) => return Err("there is nothing to undo"),
            (2.., 1) => return Err("the tape before this line is too long ago to have been kept"),
            _ => self.bytes -= self.later.pop_back().map_or(0, |it| it.own_bytes()),
        }
        self.lines.pop();
        Ok(())
    }

    /// Takes back all the lines.
    pub fn reset(&mut self) {
        *self = Self::new(self.first.clone());
    }
}
