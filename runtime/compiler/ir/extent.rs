//! Rectangles of cells, and the edges that they are kept within.

use super::Offset;
use crate::machine::GRID_GAP;

/// Which ends of the memory are hard, so that code must guard each block against crossing them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edges {
    /// None: the line grows both ways.
    Open,
    /// The wall at cell 0.
    Wall,
    /// Both ends of the window, on a line that is too near the memory limit to grow ahead of the
    /// code.
    Window,
    /// The four sides of a grid's box.
    Grid,
}

impl Edges {
    pub fn has_left(self) -> bool {
        self != Self::Open
    }

    pub fn has_right(self) -> bool {
        matches!(self, Self::Window | Self::Grid)
    }

    /// Whether `visits` may lie beyond a hard edge, if `inside` does not.
    pub fn may_cross(self, visits: Extent, inside: Extent) -> bool {
        self.has_left() && visits.low < inside.low || self.has_right() && !inside.contains(visits)
    }

    /// Whether a step of so many columns across an edge is sure to find a zero.
    pub fn has_zeros_for(self, columns: i32) -> bool {
        self != Self::Grid || columns.unsigned_abs() as usize <= GRID_GAP
    }
}

/// The columns from `low` to `high` of the rows from `top` to `bottom`, in every plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    pub low: i32,
    pub high: i32,
    pub top: i16,
    pub bottom: i16,
}

impl Extent {
    #[inline]
    pub fn at(offset: Offset) -> Self {
        let (columns, rows) = (offset.columns(), offset.rows());
        Self { low: columns, high: columns, top: rows as i16, bottom: rows as i16 }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        Self { low, high, top: self.top.min(other.top), bottom: self.bottom.max(other.bottom) }
    }

    pub fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub fn shifted(self, distance: Offset) -> Self {
        let (columns, rows) = (distance.columns(), distance.rows());
        let [low, high] = [self.low, self.high].map(|it| it.saturating_add(columns));
        let [top, bottom] = [self.top, self.bottom].map(|it| it.saturating_add(rows as i16));
        Self { low, high, top, bottom }
    }

    /// How many columns its further side is from offset 0.
    pub fn columns_out(self) -> u32 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }

    pub fn rows_out(self) -> u32 {
        self.top.unsigned_abs().max(self.bottom.unsigned_abs()).into()
    }
}
