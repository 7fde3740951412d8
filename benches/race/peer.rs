//! Another runtime, given as a command line.

use std::ffi::OsString;
use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};

use crate::program::Program;

const FILE: &str = "{file}";
const BITS: &str = "{bits}";

#[derive(Clone)]
pub struct Peer {
    pub name: String,
    words: Vec<String>,
}

impl Peer {
    /// The command that runs `program`, if this peer can: peers know only Brainfuck, and one
    /// with no `{bits}` only 8-bit cells.
    pub fn command(&self, program: &Program) -> Option<Vec<OsString>> {
        if !program.is_brainfuck() || (program.bits != 8 && !self.mentions(BITS)) {
            return None;
        }
        let (bits, file) = (program.bits.to_string(), program.source.to_string_lossy());
        let fill = |word: &String| word.replace(BITS, &bits).replace(FILE, &file).into();
        Some(self.words.iter().map(fill).collect())
    }

    fn mentions(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }
}

impl FromStr for Peer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, command) = text.split_once('=').context("expected NAME=COMMAND")?;
        let words = shlex::split(command).context("a quote in the command is not closed")?;
        let peer = Self { name: name.to_owned(), words };
        ensure!(peer.mentions(FILE), "the command must have {FILE} where the program goes");
        Ok(peer)
    }
}
