//! A strided loop as lanes, each of which can be taken by itself through any number of iterations.
//!
//! A *lane* is the cells that lie a whole number of strides apart. `[-[->>>>+<<<<]>>>>>+<]` has
//! two: one carries a counter along, and the other has 1 added to each of its cells. Where a lane
//! goes through a [`Gap`] all its cells are alike, so one product stands for their iterations.

use std::ops::Range;

use super::cells::Cells;
use super::gap::{Gap, Reach};
use crate::program::trips_per_unit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lanes {
    pub stride: i32,
    /// How far the code's own pointer is behind the one in focus, if it is.
    pub lag: usize,
    /// Those that the loop writes. No two have a cell in common.
    pub written: Vec<Lane>,
    /// What each iteration would make of its cell in this lane is the loop's next test.
    pub tested: Lane,
}

/// What one iteration does to a lane. The offset is from the pointer in focus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lane {
    pub offset: i32,
    /// The cell becomes `constant`, plus its own value if it `keeps` that.
    pub keeps: bool,
    pub constant: u64,
    /// If the cell also gains the one a stride behind it, what is left in that one.
    pub leaves: Option<u64>,
}

impl Lanes {
    /// The period of a gap that the loop can cross.
    pub fn period(&self) -> usize {
        self.stride.unsigned_abs() as usize
    }

    /// Takes the loop from its head at `pointer` to its last, or to the end of the `interior`, so
    /// that all it has passed is marked alike. Then looks there for a gap.
    pub(super) fn open_gap(
        &self,
        pointer: &mut usize,
        reach: Reach,
        interior: &mut Range<usize>,
        cells: &mut Cells,
    ) -> Option<Gap> {
        let start = *pointer;
        let room = if self.stride > 0 { interior.end - 1 - start } else { start - interior.start };
        let iterations = self.sure_iterations(start, room / self.period(), cells, None);
        let end = self.take(start, iterations, cells, None);
        *pointer = end;
        let behind = if self.stride > 0 { interior.start..end } else { end..interior.end };
        let stretch = cells.periodic(start.midpoint(end), self.period(), behind);
        Gap::over(stretch, self.period(), end, reach, interior, cells)
    }

    /// Takes the loop from its head at `pointer` to one on the other side of a gap, which becomes
    /// the `interior`. Says whether it did, which it does not if the loop may end before then.
    pub(super) fn cross(
        &self,
        gap: &mut Gap,
        pointer: &mut usize,
        interior: &mut Range<usize>,
        cells: &mut Cells,
    ) -> bool {
        let Some(distance) = gap.distance(*pointer, self.stride, self.trails()) else {
            return false;
        };
        let iterations = (distance + self.lag).div_ceil(self.period());
        let can_cross = self.sure_iterations(*pointer, iterations, cells, Some(gap)) == iterations;
        if can_cross {
            *pointer = self.take(*pointer, iterations, cells, Some(gap));
            gap.change_sides(interior);
        }
        can_cross
    }

    /// Where the pointer is after some iterations.
    fn after(&self, pointer: usize, iterations: usize) -> usize {
        pointer.wrapping_add_signed(iterations as isize * self.stride as isize)
    }

    /// How many lanes it may fill with something other than zero.
    fn trails(&self) -> usize {
        self.written.iter().filter(|lane| lane.leaves.unwrap_or(lane.constant) != 0).count()
    }

    /// How many iterations, of at most `most`, are sure to be followed by another.
    fn sure_iterations(
        &self,
        pointer: usize,
        most: usize,
        cells: &Cells,
        gap: Option<&Gap>,
    ) -> usize {
        let (lane, largest) = (self.tested, cells.width.largest());
        let mut at = lane.first_cell(pointer);
        let (mut carried, mut done) = (lane.leaves.map(|_| cells.get(self.behind(at))), 0);
        while done < most {
            let alike = self.alike(at, gap).min(most - done);
            let gain = lane.changed(cells.get(at));
            let (first, slope) = carried.map_or((gain, 0), |it| (it.wrapping_add(gain), gain));
            let passed = match (first & largest, slope & largest) {
                (0, _) => 0,
                (_, 0) => u64::MAX,
                _ if alike == 1 => 1,
                _ => trips_per_unit(slope).map_or(1, |it| first.wrapping_mul(it) & largest),
            };
            if passed < alike as u64 {
                return done + passed as usize;
            }
            carried = carried.map(|it| it.wrapping_add(gain.wrapping_mul(alike as u64)));
            (at, done) = (self.after(at, alike), done + alike);
        }
        most
    }

    /// Takes some iterations, and says where the pointer then is. If there is a gap, the first
    /// touches only cells before it, and the last only cells beyond it.
    fn take(
        &self,
        pointer: usize,
        iterations: usize,
        cells: &mut Cells,
        mut gap: Option<&mut Gap>,
    ) -> usize {
        for lane in self.written.iter().filter(|_| iterations > 0) {
            let (mut at, mut done, mut carried) = (lane.first_cell(pointer), 0, 0);
            if let Some(left) = lane.leaves {
                carried = cells.get(self.behind(at));
                cells.set(self.behind(at), left);
            }
            while done < iterations {
                let (alike, old) = (self.alike(at, gap.as_deref()), cells.get(at));
                let new = lane.leaves.unwrap_or(lane.changed(old)) & cells.width.largest();
                match &mut gap {
                    _ if new == old => {}
                    Some(gap) if alike > 1 => gap.fill_lane(at, new, cells),
                    _ => cells.set(at, new),
                }
                carried = carried.wrapping_add(lane.changed(old).wrapping_mul(alike as u64));
                (at, done) = (self.after(at, alike), done + alike);
            }
            debug_assert_eq!(done, iterations, "the last iteration is beyond the gap");
            if lane.leaves.is_some() {
                cells.set(self.behind(at), carried);
            }
        }
        self.after(pointer, iterations)
    }

    fn behind(&self, index: usize) -> usize {
        index.wrapping_add_signed(-self.stride as isize)
    }

    /// How many cells of a lane, from this one on, are known to be alike.
    #[inline]
    fn alike(&self, index: usize, gap: Option<&Gap>) -> usize {
        match gap.map(|gap| &gap.cells).filter(|cells| cells.contains(&index)) {
            Some(cells) if self.stride > 0 => (cells.end - index).div_ceil(self.period()),
            Some(cells) => (index - cells.start) / self.period() + 1,
            None => 1,
        }
    }
}

impl Lane {
    fn first_cell(self, pointer: usize) -> usize {
        pointer.wrapping_add_signed(self.offset as isize)
    }

    fn changed(self, cell: u64) -> u64 {
        self.constant.wrapping_add(if self.keeps { cell } else { 0 })
    }
}
