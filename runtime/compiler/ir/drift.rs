//! How far the pointer may have gone since it was last checked.

use super::{Offset, Sides};

/// How far beyond the interior of the line the pointer may be, on each side.
#[derive(Clone, Copy, Default)]
pub(crate) struct Drift {
    pub left: i64,
    pub right: i64,
}

impl Drift {
    /// The pointer is checked once it may have drifted this far, so that the reach stays modest.
    pub const MOST: i64 = 1 << 16;

    pub fn or(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.max(other.right) }
    }

    pub fn shifted(self, distance: Offset) -> Self {
        let columns = i64::from(distance.columns());
        Self { left: self.left - columns, right: self.right + columns }
    }

    pub fn beyond(self, distance: i64) -> Sides {
        Sides { left: self.left > distance, right: self.right > distance }
    }

    /// What is left after a check.
    pub fn checked(self, sides: Sides) -> Self {
        let left = if sides.left { 0 } else { self.left };
        Self { left, right: if sides.right { 0 } else { self.right } }
    }

    pub fn furthest(self) -> u64 {
        self.left.max(self.right).max(0) as u64
    }
}
