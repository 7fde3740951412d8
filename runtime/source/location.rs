//! Places as people count them: lines and columns, or pixels.

use std::fmt;

use crate::abi::{Facing, Place};

/// Where a command stands. It is shown as `3:14` or `12,3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// In a text.
    Text {
        /// The line, from 1.
        line: u32,
        /// The column in characters, from 1.
        column: u32,
    },
    /// In a picture. In an enlarged one, a whole cell counts as one pixel.
    Pixel {
        /// The column, from 0.
        x: u32,
        /// The row, from 0.
        y: u32,
        /// Which way execution was going.
        facing: Heading,
    },
}

/// A direction in a picture. It is shown in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Heading {
    /// Right.
    East,
    /// Down.
    South,
    /// Left.
    West,
    /// Up.
    North,
}

impl Location {
    pub(super) fn of_pixel(Place { x, y, facing }: Place) -> Self {
        let facing = match facing {
            Facing::SOUTH => Heading::South,
            Facing::WEST => Heading::West,
            Facing::NORTH => Heading::North,
            _ => Heading::East,
        };
        Self::Pixel { x, y, facing }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text { line, column } => write!(formatter, "{line}:{column}"),
            Self::Pixel { x, y, .. } => write!(formatter, "{x},{y}"),
        }
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::East => "east",
            Self::South => "south",
            Self::West => "west",
            Self::North => "north",
        })
    }
}

/// The line and column of every [`STRIDE`]th byte.
///
/// An index of line starts would not do: programs are often one line of megabytes, and columns
/// count characters.
#[derive(Debug)]
pub(super) struct LineIndex(Vec<(u32, u32)>);

const STRIDE: usize = 128;

impl LineIndex {
    pub(super) fn new(text: &str) -> Self {
        let mut marks = vec![(1, 1)];
        for block in 0..text.len() / STRIDE {
            marks.push(advance(marks[block], text, block * STRIDE..(block + 1) * STRIDE));
        }
        Self(marks)
    }

    pub(super) fn locate(&self, text: &str, offset: usize) -> Location {
        let offset = offset.min(text.len());
        let block = offset / STRIDE;
        let (line, column) = advance(self.0[block], text, block * STRIDE..offset);
        Location::Text { line, column }
    }
}

fn advance(start: (u32, u32), text: &str, range: std::ops::Range<usize>) -> (u32, u32) {
    let bytes = text.as_bytes();
    range.fold(start, |(line, column), at| match bytes[at] {
        b'\r' if bytes.get(at + 1) == Some(&b'\n') => (line, column),
        b'\r' | b'\n' => (line + 1, 1),
        0x80..=0xBF => (line, column),
        _ => (line, column + 1),
    })
}
