//! A trace for tools: one JSON object a step.

use std::borrow::Cow;
use std::fmt;

use brainprism_runtime::Io;
use brainprism_runtime::abi::{Code, Shape};
use brainprism_runtime::observe::{Names, Pointer};
use serde::Serialize;

use super::step::{Lines, Step};
use crate::Subject;
use crate::json::{self, At, Object};
use crate::origins::Origins;

/// The fields that a register must not hide. One that is so named gets `register_` in front.
const FIELDS: [&str; 13] = [
    "step", "at", "command", "pointer", "cell", "row", "plane", "pointers", "depth", "slots",
    "output", "section", "source",
];

/// Writes each step as a JSON object.
pub struct Jsonl<'a> {
    subject: &'a Subject,
    origins: &'a Origins,
    names: Names,
    has_depth: bool,
    /// Kept from step to step, for its room.
    line: Vec<u8>,
}

#[derive(Serialize)]
struct Line<'a, Registers, Pointers, Slots> {
    step: u64,
    at: At,
    command: &'a str,
    #[serde(flatten)]
    first: Position,
    #[serde(flatten)]
    registers: Registers,
    #[serde(skip_serializing_if = "Option::is_none")]
    pointers: Option<Pointers>,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slots: Option<Slots>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<Output<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    section: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
}

#[derive(Serialize)]
struct Position {
    pointer: i64,
    cell: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plane: Option<i64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Output<'a> {
    Byte(u8),
    Bytes(&'a [u8]),
    Text(Cow<'a, str>),
}

impl<'a> Jsonl<'a> {
    /// For the steps of a program.
    pub fn new(subject: &'a Subject, origins: &'a Origins) -> Self {
        let program = &subject.loaded.program;
        let mut names = Names::of(program);
        for name in names.registers.iter_mut().filter(|name| FIELDS.contains(&name.as_str())) {
            name.insert_str(0, "register_");
        }
        let has_functions = program.has(Code::FUNCTION);
        let has_depth = has_functions || !names.slots.is_empty();
        Self { subject, origins, has_depth, names, line: Vec::new() }
    }
}

impl Lines for Jsonl<'_> {
    fn push(&mut self, &Step { command, printed, state }: &Step, to: &mut String) -> fmt::Result {
        let (names, at) = (&self.names, |place| At::from(self.subject.source.locate(place)));
        let is_grid = state.machine().shape == Shape::GRID;
        let position = |Pointer { spot, cell }| Position {
            pointer: spot.x,
            cell,
            row: is_grid.then_some(spot.y),
            plane: is_grid.then_some(spot.plane),
        };
        let pointers = || names.pointers.iter().zip(state.pointers().map(position));
        let slots = || {
            let slots = names.slots.iter().zip(state.slots());
            slots.filter_map(|(name, function)| Some((name, at(function?.place))))
        };
        let [section, source] = self.origins.names(command.place);
        let line = Line {
            section,
            source,
            step: state.steps(),
            at: at(command.place),
            command: command.name,
            first: position(state.pointer(0)),
            registers: Object(|| names.registers.iter().zip(state.registers())),
            pointers: (state.pointers().len() > 1).then_some(Object(pointers)),
            depth: self.has_depth.then(|| state.depth()),
            slots: (!names.slots.is_empty()).then_some(Object(slots)),
            output: (!printed.is_empty()).then(|| match printed {
                text if state.rules().io != Io::Bytes => {
                    Output::Text(String::from_utf8_lossy(text))
                }
                &[byte] => Output::Byte(byte),
                bytes => Output::Bytes(bytes),
            }),
        };
        self.line.clear();
        json::write_line(&line, &mut self.line).map_err(|_| fmt::Error)?;
        to.push_str(str::from_utf8(&self.line).map_err(|_| fmt::Error)?);
        Ok(())
    }
}
