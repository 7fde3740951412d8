//! The pieces of JSON that reports share. They are written by hand, to keep their order and to
//! stream.

use std::fmt::{self, Display, Write};

use brainprism_runtime::Location;

/// A string, with all that a terminal would obey spelt out.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_char('"')?;
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(formatter, "\\{character}"),
            _ if character.is_control() => write!(formatter, "\\u{:04x}", u32::from(character)),
            _ => formatter.write_char(character),
        })?;
        formatter.write_char('"')
    }
}

/// A place.
pub struct At(pub Location);

impl Display for At {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Location::Text { line, column } => {
                write!(formatter, r#"{{"line":{line},"column":{column}}}"#)
            }
            Location::Pixel { x, y, facing } => {
                write!(formatter, r#"{{"x":{x},"y":{y},"facing":"{facing}"}}"#)
            }
        }
    }
}
