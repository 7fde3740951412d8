//! What the reports in JSON share.

use std::io::{self, Write};

use brainprism_runtime::{Heading, Location};
use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

/// Writes a value as one line.
pub fn write_line(value: &impl Serialize, mut to: impl Write) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut to, Harmless))?;
    to.write_all(b"\n")
}

/// Also spells out the control characters that JSON allows, since a terminal obeys some of them.
struct Harmless;

impl Formatter for Harmless {
    fn write_string_fragment<W>(&mut self, to: &mut W, fragment: &str) -> io::Result<()>
    where
        W: Write + ?Sized,
    {
        let mut done = 0;
        for (at, control) in fragment.char_indices().filter(|it| it.1.is_control()) {
            write!(to, "{}\\u{:04x}", &fragment[done..at], u32::from(control))?;
            done = at + control.len_utf8();
        }
        to.write_all(&fragment.as_bytes()[done..])
    }
}

/// A place.
#[derive(Serialize)]
#[serde(untagged)]
pub enum At {
    Text {
        line: u32,
        column: u32,
    },
    Pixel {
        x: u32,
        y: u32,
        #[serde(serialize_with = "by_name")]
        facing: Heading,
    },
}

impl From<Location> for At {
    fn from(location: Location) -> Self {
        match location {
            Location::Text { line, column } => Self::Text { line, column },
            Location::Pixel { x, y, facing } => Self::Pixel { x, y, facing },
        }
    }
}

fn by_name<S: Serializer>(facing: &Heading, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(facing)
}

/// An array whose items are made as they are written, since there may be millions.
pub struct Array<F>(pub F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Array<F> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0())
    }
}

/// Likewise an object, of pairs of a name and a value.
pub struct Object<F>(pub F);

impl<F: Fn() -> I, I: Iterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize for Object<F> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0())
    }
}
