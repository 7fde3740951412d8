//! What a block counts: steps, tallies, and how far it takes each cell.

use smallvec::SmallVec;

use super::{Graph, Offset, Value};
use crate::program::OpIndex;

/// `times` the product of `factors`, which does not wrap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cost {
    pub meter: Meter,
    pub times: u64,
    pub factors: SmallVec<[Value; 1]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meter {
    Steps,
    /// How often the straight run of ops that starts here is begun.
    Tally(OpIndex),
    /// Additions to a cell, in code for a watchpoint. Whatever the passes fold, a block's excursions
    /// add up to a bound on all the values that the cell has on the way.
    Excursion(Offset, Excursion),
    /// Any other change of a cell, in such code.
    Overwrite(Offset),
}

/// The furthest that some additions take a cell from where it was, each way, and where they leave
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Excursion {
    pub up: i64,
    pub down: i64,
    end: i64,
}

impl Cost {
    /// The largest coefficient. One that has saturated is larger.
    pub const MOST: u64 = 1 << 62;

    pub fn fixed(meter: Meter, times: u64) -> Self {
        Self { meter, times, factors: SmallVec::new() }
    }

    /// Takes in a later cost, if the two can be one.
    pub(super) fn absorb(&mut self, later: &Self) -> bool {
        match (self.meter, later.meter) {
            _ if self.factors != later.factors => return false,
            (Meter::Excursion(cell, first), Meter::Excursion(other, next)) if cell == other => {
                let both = first.repeated(self.times).then(next.repeated(later.times));
                (self.meter, self.times) = (Meter::Excursion(cell, both), 1);
            }
            (one, other) if one == other => self.times = self.times.saturating_add(later.times),
            _ => return false,
        }
        true
    }

    /// The most that code can find it to be.
    pub fn most(&self, graph: &Graph) -> u64 {
        let factors = self.factors.iter().map(|&it| graph.largest(it));
        factors.fold(self.coefficient(), u64::saturating_mul)
    }

    /// The most that code multiplies the factors by.
    pub(super) fn coefficient(&self) -> u64 {
        match self.meter {
            Meter::Excursion(_, excursion) => {
                self.times.saturating_mul(excursion.up.max(excursion.down) as u64)
            }
            _ => self.times,
        }
    }
}

impl Meter {
    /// The cell whose changes it measures.
    pub fn cell(self) -> Option<Offset> {
        match self {
            Self::Excursion(cell, _) | Self::Overwrite(cell) => Some(cell),
            Self::Steps | Self::Tally(_) => None,
        }
    }

    pub(super) fn shifted(self, distance: Offset) -> Self {
        match self {
            Self::Excursion(cell, excursion) => Self::Excursion(cell + distance, excursion),
            Self::Overwrite(cell) => Self::Overwrite(cell + distance),
            Self::Steps | Self::Tally(_) => self,
        }
    }
}

impl Excursion {
    pub fn by(amount: i64) -> Self {
        Self { up: amount.max(0), down: amount.saturating_neg().max(0), end: amount }
    }

    fn then(self, next: Self) -> Self {
        Self {
            up: self.up.max(self.end.saturating_add(next.up)),
            down: self.down.max(next.down.saturating_sub(self.end)),
            end: self.end.saturating_add(next.end),
        }
    }

    fn repeated(self, times: u64) -> Self {
        let scale = |it: i64| it.saturating_mul(times.try_into().unwrap_or(i64::MAX));
        Self { up: scale(self.up), down: scale(self.down), end: scale(self.end) }
    }
}
