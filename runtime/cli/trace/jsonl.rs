//! A trace for tools: one JSON object a step.

use std::fmt::{self, Write};

use brainprism_runtime::Io;
use brainprism_runtime::abi::{Code, Shape};
use brainprism_runtime::observe::{Names, Pointer};

use super::step::{Lines, Step};
use crate::json::{At, Quoted};
use crate::load::Subject;

/// The fields that a register must not hide. One that is so named gets `register_` in front.
const FIELDS: [&str; 11] = [
    "step", "at", "command", "pointer", "cell", "row", "plane", "pointers", "depth", "slots",
    "output",
];

pub struct Jsonl<'a> {
    subject: &'a Subject,
    names: Names,
    has_depth: bool,
}

impl<'a> Jsonl<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        let program = &subject.loaded.program;
        let mut names = Names::of(program);
        for name in names.registers.iter_mut().filter(|name| FIELDS.contains(&name.as_str())) {
            name.insert_str(0, "register_");
        }
        let has_functions = program.ops().iter().any(|op| op.code == Code::FUNCTION);
        Self { subject, has_depth: has_functions || !names.slots.is_empty(), names }
    }

    fn pointer(&self, Pointer { spot, cell }: Pointer, to: &mut String) -> fmt::Result {
        write!(to, r#""pointer":{},"cell":{cell}"#, spot.x)?;
        match self.subject.loaded.program.machine().shape {
            Shape::GRID => write!(to, r#","row":{},"plane":{}"#, spot.y, spot.plane),
            _ => Ok(()),
        }
    }
}

impl Lines for Jsonl<'_> {
    fn push(&mut self, &Step { command, printed, state }: &Step, to: &mut String) -> fmt::Result {
        let at = |place| At(self.subject.source.locate(place));
        write!(to, r#"{{"step":{},"at":{}"#, state.steps(), at(command.place))?;
        write!(to, r#","command":{},"#, Quoted(command.name))?;
        self.pointer(state.pointer(0), to)?;
        for (name, value) in self.names.registers.iter().zip(state.registers()) {
            write!(to, ",{}:{value}", Quoted(name))?;
        }
        if state.pointers().len() > 1 {
            let pointers = self.names.pointers.iter().zip(state.pointers());
            object("pointers", pointers, to, |pointer, to| {
                to.push('{');
                self.pointer(pointer, to)?;
                to.write_char('}')
            })?;
        }
        if self.has_depth {
            write!(to, r#","depth":{}"#, state.depth())?;
        }
        if !self.names.slots.is_empty() {
            let slots = self.names.slots.iter().zip(state.slots());
            let filled = slots.filter_map(|(name, function)| Some((name, function?.place)));
            object("slots", filled, to, |place, to| write!(to, "{}", at(place)))?;
        }
        match printed {
            [] => {}
            text if state.rules().io != Io::Bytes => {
                write!(to, r#","output":{}"#, Quoted(&String::from_utf8_lossy(text)))?;
            }
            [byte] => write!(to, r#","output":{byte}"#)?,
            bytes => write!(to, r#","output":{}"#, serde_json::Value::from(bytes))?,
        }
        to.write_str("}\n")
    }
}

/// Writes one more field, whose value is an object.
fn object<'n, T>(
    field: &str,
    members: impl Iterator<Item = (&'n String, T)>,
    to: &mut String,
    write: impl Fn(T, &mut String) -> fmt::Result,
) -> fmt::Result {
    write!(to, r#","{field}":{{"#)?;
    for (index, (name, value)) in members.enumerate() {
        write!(to, "{}{}:", if index == 0 { "" } else { "," }, Quoted(name))?;
        write(value, to)?;
    }
    to.write_char('}')
}
