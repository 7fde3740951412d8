//! The machine's options as the page holds them: in the command line's words.

use brainprism_runtime::abi::Shape;
use brainprism_runtime::{MachineFlags, Program, Settings};
use serde::Deserialize;
use serde_json::Value;

use crate::wire::{Answer, Refusal};

/// An empty word leaves the matter to the document's first line, or else to its dialect.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Choices {
    cell: String,
    eof: String,
    tape: String,
    edge: String,
    overflow: String,
    io: String,
    /// Any word but the empty one is yes.
    crlf: String,
    /// As for `--cells`, which no file carries.
    pub cells: String,
}

/// The words of the flags that are given, by their names.
pub fn words(flags: MachineFlags) -> Value {
    let word = |word: String| if word.is_empty() { "yes".into() } else { word };
    flags.given().into_iter().map(|(name, value)| (name, word(value))).collect()
}

/// The machine's flags that the command line gave.
pub fn flags_of(settings: &Settings) -> MachineFlags {
    let mut flags = MachineFlags::default();
    (flags.width, flags.tape, flags.edge) = (settings.width, settings.tape, settings.edge);
    (flags.overflow, flags.io, flags.crlf) = (settings.overflow, settings.io, settings.crlf);
    flags.eof = Some(settings.eof).filter(|&it| it != Settings::default().eof);
    flags
}

impl Choices {
    /// The flags that are `carried`, with these in their places as far as the `program` allows. A
    /// choice outlives a change of dialect, and the page greys out those that then have no use.
    pub fn over(&self, carried: MachineFlags, program: Option<&Program>) -> Answer<MachineFlags> {
        let Self { cell, eof, tape, edge, overflow, io, crlf, .. } = self;
        let names = ["cell", "eof", "tape", "edge", "overflow", "io", "crlf"];
        let mut flags = carried;
        for (name, word) in names.into_iter().zip([cell, eof, tape, edge, overflow, io, crlf]) {
            if !word.is_empty() {
                flags.set(name, word).map_err(Refusal::new)?;
            }
        }
        if let Some(program) = program {
            flags.width = flags.width.filter(|&width| program.allows(width));
            if program.machine().shape == Shape::GRID {
                (flags.tape, flags.edge) = (None, None);
            }
        }
        Ok(flags)
    }
}
