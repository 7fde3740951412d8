//! What a machine does at its limits: as its dialect declares, or as the user says.

use std::ops::Range;

use super::Width;
use crate::abi::{self, Code, Op, OperandKind, Shape};

/// What a move past an end of a line does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "bundles", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Edge {
    /// The memory has no ends.
    Grow,
    /// The pointer stops on the last cell.
    Stay,
    /// The pointer comes round from the other end.
    Wrap,
    /// The move is a fault.
    Error,
}

/// What happens to a sum, a difference or a product that its cell cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "bundles", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Overflow {
    /// The cell gets the low bits.
    Wrap,
    /// The command is a fault, unless it keeps the rest as a carry or a high half.
    Error,
}

/// What is read into a cell, and what is printed of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "bundles", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Io {
    /// A byte. A wider cell prints its lowest.
    Bytes,
    /// A whole number. It is printed with a newline, and read between white space, modulo the cell.
    Decimal,
    /// A code point, in UTF-8.
    Utf8,
}

/// What reading past the end of the input does to the cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "bundles", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Eof {
    /// Stores zero.
    Zero,
    /// Leaves it as it is.
    Keep,
    /// Stores the largest value.
    Max,
    /// Does what the program's file asks for, or else stores zero.
    #[default]
    Usual,
}

impl Eof {
    /// The value that it stores, if any.
    pub(crate) fn stores(self, width: Width) -> Option<u64> {
        match self {
            Self::Zero | Self::Usual => Some(0),
            Self::Keep => None,
            Self::Max => Some(width.largest()),
        }
    }
}

/// The rules that a program runs by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "bundles", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Rules {
    /// How many cells the line has, from cell 0, if it has a right end.
    pub tape: Option<u64>,
    /// What a move past an end does. Without a `tape`, the only end is left of cell 0.
    pub edge: Edge,
    /// What a result that is out of range does.
    pub overflow: Overflow,
    /// What is read and printed.
    pub io: Io,
}

/// Why some rules make no sense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Conflict {
    /// A grid was given a tape or an edge.
    #[error("the memory is a grid, which has no ends")]
    Grid,
    /// The tape has no cells.
    #[error("a tape needs at least one cell")]
    EmptyTape,
    /// [`Edge::Wrap`] has no tape.
    #[error("a pointer can wrap only round a tape of some length")]
    EndlessWrap,
    /// [`Edge::Grow`] has a tape.
    #[error("a tape of a fixed length cannot grow")]
    GrowingTape,
}

impl Rules {
    /// The rules of a dialect that declares none.
    pub(crate) fn usual(shape: Shape) -> Self {
        let edge = if shape == Shape::WALLED_LINE { Edge::Stay } else { Edge::Grow };
        Self { tape: None, edge, overflow: Overflow::Wrap, io: Io::Bytes }
    }

    /// What a plugin has declared.
    pub(crate) fn declared(shape: Shape, table: &abi::Rules) -> Result<Self, String> {
        let unknown = |what, number| format!("the rules have the unknown {what} {number}");
        let edge = match table.edge {
            abi::Edge::USUAL => None,
            abi::Edge::GROW => Some(Edge::Grow),
            abi::Edge::STAY => Some(Edge::Stay),
            abi::Edge::WRAP => Some(Edge::Wrap),
            abi::Edge::ERROR => Some(Edge::Error),
            abi::Edge(number) => return Err(unknown("edge", number)),
        };
        let overflow = match table.overflow {
            abi::Overflow::WRAP => Overflow::Wrap,
            abi::Overflow::ERROR => Overflow::Error,
            abi::Overflow(number) => return Err(unknown("overflow", number)),
        };
        let io = match table.io {
            abi::Io::BYTES => Io::Bytes,
            abi::Io::DECIMAL => Io::Decimal,
            abi::Io::UTF8 => Io::Utf8,
            abi::Io(number) => return Err(unknown("io", number)),
        };
        let rules = Self { overflow, io, ..Self::usual(shape) };
        let tape = Some(table.tape).filter(|&cells| cells != 0);
        rules.with_ends(shape, tape, edge).map_err(|conflict| conflict.to_string())
    }

    /// The rules with another tape or edge. Whichever is not given stays, as far as it can.
    pub(crate) fn with_ends(
        self,
        shape: Shape,
        tape: Option<u64>,
        edge: Option<Edge>,
    ) -> Result<Self, Conflict> {
        let gains_tape = tape.is_some() && self.tape.is_none();
        let edge = edge.unwrap_or(if gains_tape { Edge::Error } else { self.edge });
        let tape = tape.or(self.tape.filter(|_| edge != Edge::Grow));
        match (tape, edge) {
            (None, Edge::Grow) => Ok(Self { tape, edge, ..self }),
            _ if shape == Shape::GRID => Err(Conflict::Grid),
            (Some(0), _) => Err(Conflict::EmptyTape),
            (Some(_), Edge::Grow) => Err(Conflict::GrowingTape),
            (None, Edge::Wrap) => Err(Conflict::EndlessWrap),
            _ => Ok(Self { tape, edge, ..self }),
        }
    }

    /// The numbers of the cells that there are in a row.
    pub fn cells(&self) -> Range<i64> {
        let first = if self.edge == Edge::Grow { i64::MIN } else { 0 };
        first..self.tape.and_then(|cells| cells.try_into().ok()).unwrap_or(i64::MAX)
    }

    /// The cell that a pointer which heads for `cell` lands on, unless the move is a fault.
    pub(crate) fn landing(&self, cell: i64) -> Option<i64> {
        let cells = self.cells();
        match self.edge {
            Edge::Grow | Edge::Stay => Some(cell.clamp(cells.start, cells.end - 1)),
            Edge::Wrap => Some(cell.rem_euclid(cells.end)),
            Edge::Error => cells.contains(&cell).then_some(cell),
        }
    }

    /// Whether a move can end elsewhere than its distance says, and the program go on.
    pub(crate) fn deflects(&self) -> bool {
        matches!(self.edge, Edge::Stay | Edge::Wrap)
    }

    /// Whether an op is a fault if its result is out of range.
    #[inline]
    pub(crate) fn checks(&self, op: &Op) -> bool {
        self.overflow == Overflow::Error
            && matches!(op.code, Code::ADD | Code::SUBTRACT | Code::MULTIPLY)
            && matches!(
                (op.target.kind(), op.extra.kind()),
                (OperandKind::Cell(_), OperandKind::None)
            )
    }
}
