//! Where the lines of the repl and the debugger come from: a terminal with editing and history, or a pipe.

use std::io::{self, ErrorKind, IsTerminal, Read};

use brainprism_os::{self as os, signals, stdio};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, Config, DefaultEditor};

use crate::flags::limits::LimitArguments;
use crate::output::failure::{Failure, Result, Status};

pub enum Entry {
    Line(String),
    /// Ctrl-C.
    Abandoned,
    End,
}

/// At a terminal, the lines so far.
pub struct Lines(Option<DefaultHistory>);

impl Lines {
    pub fn new() -> Self {
        Self(io::stdin().is_terminal().then(DefaultHistory::new))
    }

    pub fn is_typed(&self) -> bool {
        self.0.is_some()
    }

    pub fn next(&mut self, prompt: &str, limits: &LimitArguments) -> Result<Entry> {
        let read = match self.0.as_mut().map(|history| typed_line(prompt, history)) {
            None => piped_line(limits),
            Some(Ok(line)) => Ok(Entry::Line(line)),
            Some(Err(ReadlineError::Interrupted)) => Ok(Entry::Abandoned),
            Some(Err(ReadlineError::Eof)) => Ok(Entry::End),
            Some(Err(error)) => Err(io::Error::other(error)),
        };
        read.map_err(|error| {
            Failure::new(Status::Failed, format!("cannot read a line: {}", os::describe(&error)))
        })
    }
}

/// An editor takes Ctrl-C for as long as it lives, so there is none while the program runs.
fn typed_line(prompt: &str, history: &mut DefaultHistory) -> rustyline::Result<String> {
    // The prompt goes to the terminal itself, as standard output is the program's.
    let config = Config::builder().behavior(Behavior::PreferTerm).auto_add_history(true).build();
    let mut editor = DefaultEditor::with_history(config, std::mem::take(history))?;
    let line = editor.readline(prompt);
    *history = std::mem::take(editor.history_mut());
    line
}

/// The next line is waited for without limit. To read a long one is to load a program, though, and it
/// may have no end.
fn piped_line(limits: &LimitArguments) -> io::Result<Entry> {
    const LONG: usize = 4 << 10;
    let (mut line, mut byte, mut alarm) = (Vec::new(), [0], None);
    loop {
        if line.len() >= LONG {
            alarm.get_or_insert_with(|| limits.limit_loading());
        }
        match stdio::Input(io::stdin()).read(&mut byte) {
            Err(error) if error.kind() == ErrorKind::Interrupted && !signals::is_cancelled() => {}
            Ok(0) if line.is_empty() => return Ok(Entry::End),
            Ok(1) if byte != *b"\n" => line.extend(byte),
            read => return read.map(|_| Entry::Line(String::from_utf8_lossy(&line).into())),
        }
    }
}

/// Gives a byte at a time, so that a line of code takes no input that is for a later one.
pub struct Sparing<R>(pub R);

impl<R: Read> Read for Sparing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(1);
        self.0.read(&mut buffer[..length])
    }
}
