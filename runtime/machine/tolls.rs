//! What the iterations of a loop of [`Lanes`](super::Lanes) cost, in a run that counts.
//!
//! Across a gap, the values in a lane rise or fall evenly. So their costs are summed as series.

use super::Lane;
use crate::program::{OpIndex, Width, trips_per_unit};

/// A cost of each iteration: `times` the factor, if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Toll {
    /// The tally that it goes to, unless it is in steps.
    pub tally: Option<OpIndex>,
    pub times: u64,
    pub factor: Option<Factor>,
}

/// `times` a cell, `plus` a constant, wrapped to a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Factor {
    /// The cell is the one that the iteration before has left in this lane.
    pub source: Lane,
    pub times: u64,
    pub plus: u64,
}

/// What a run counts.
pub(crate) struct Meters<'a> {
    pub steps: &'a mut u64,
    pub step_limit: u64,
    pub tallies: &'a mut [u64],
}

/// So many values, each `slope` more than the last. They wrap as cells do.
#[derive(Clone, Copy)]
pub(super) struct Progression {
    pub first: u64,
    pub slope: u64,
    pub length: usize,
}

impl Meters<'_> {
    /// Pays some tolls, given the `total` of each one's factor, or else says that too few steps are left.
    /// Tolls with the same factor are adjacent.
    pub(super) fn pay(&mut self, tolls: &[Toll], total: impl Fn(Option<Factor>) -> u128) -> bool {
        let mut amounts = smallvec::SmallVec::<[_; 16]>::new();
        for alike in tolls.chunk_by(|one, other| one.factor == other.factor) {
            let total = total(alike[0].factor);
            amounts
                .extend(alike.iter().map(|it| (it.tally, total.saturating_mul(it.times.into()))));
        }
        let steps = amounts.iter().filter(|it| it.0.is_none()).map(|it| it.1);
        let steps = steps.fold((*self.steps).into(), u128::saturating_add);
        if steps > self.step_limit.into() {
            return false;
        }
        *self.steps = steps as u64;
        for (op, amount) in amounts.into_iter().filter_map(|it| Some((it.0? as usize, it.1))) {
            self.tallies[op] = self.tallies[op].wrapping_add(amount as u64);
        }
        true
    }
}

impl Progression {
    /// The values that a factor has, if its cell has these.
    pub fn of(self, Factor { times, plus, .. }: Factor) -> Self {
        let first = self.first.wrapping_mul(times).wrapping_add(plus);
        Self { first, slope: self.slope.wrapping_mul(times), ..self }
    }

    /// How many of the values are sure to come before any zero.
    pub fn before_zero(self, width: Width) -> usize {
        let count = match [self.first, self.slope].map(|it| it & width.largest()) {
            [0, _] => 0,
            [_, 0] => u64::MAX,
            _ if self.length == 1 => 1,
            [first, slope] => {
                trips_per_unit(slope).map_or(1, |it| first.wrapping_mul(it) & width.largest())
            }
        };
        count.min(self.length as u64) as usize
    }

    /// The sum of the values: one arithmetic series from each wrap to the next.
    pub fn sum(self, width: Width) -> u128 {
        let (largest, spare) = (width.largest(), u64::BITS - width.bits());
        let slope = (self.slope << spare) as i64 >> spare;
        let (mut first, mut left, mut sum) = (self.first & largest, self.length as u64, 0);
        while left > 1 {
            let room = if slope < 0 { first } else { largest - first };
            let more =
                room.checked_div(slope.unsigned_abs()).map_or(left - 1, |it| it.min(left - 1));
            let last = first.wrapping_add((slope as u64).wrapping_mul(more));
            sum += (u128::from(first) + u128::from(last)) * u128::from(more + 1) / 2;
            (first, left) = (last.wrapping_add(slope as u64) & largest, left - more - 1);
        }
        sum + u128::from(first * left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn a_progression_sums_as_its_values_do(first: i8, slope: i8, length in 0..700_usize, width in 0..4_usize) {
            let (first, slope, width) = (first as u64, slope as u64, Width::ALL[width]);
            let value = |at: usize| first.wrapping_add(slope.wrapping_mul(at as u64)) & width.largest();
            let expected: u128 = (0..length).map(|at| u128::from(value(at))).sum();
            assert_eq!(Progression { first, slope, length }.sum(width), expected);
        }
    }
}
