//! Places as people count them: lines and columns, or pixels.

use std::fmt;
use std::ops::Range;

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

    /// The line and column of a byte of the text, or of its end.
    pub(super) fn locate(&self, text: &str, offset: usize) -> (u32, u32) {
        let block = offset / STRIDE;
        advance(self.0[block], text, block * STRIDE..offset)
    }
}

/// The line and column after `range`, which is at most a [`STRIDE`] long.
fn advance((line, column): (u32, u32), text: &str, range: Range<usize>) -> (u32, u32) {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let characters = |bytes: &[u8]| count(bytes, |byte| !matches!(byte, 0x80..=0xBF));
    let (bytes, onwards) = (&text.as_bytes()[range.clone()], &text.as_bytes()[range.start..]);
    let ends = count(bytes, is_line_end);
    if ends == 0 {
        return (line, column + characters(bytes));
    }
    // A carriage return before a line feed is no line end of its own, even if the range parts them.
    let pairs = bytes.iter().zip(&onwards[1..]);
    let halves: u8 = pairs.map(|(&this, &next)| u8::from((this == b'\r') & (next == b'\n'))).sum();
    let last_line = bytes.rsplit(is_line_end).next().unwrap_or_default();
    (line + ends - u32::from(halves), 1 + characters(last_line))
}

/// Counts in bytes, which the compiler does many of at once.
fn count(bytes: &[u8], is_counted: impl Fn(&u8) -> bool) -> u32 {
    bytes.iter().map(|byte| u8::from(is_counted(byte))).sum::<u8>().into()
}
