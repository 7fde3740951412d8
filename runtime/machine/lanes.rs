//! A strided loop as lanes, each of which can be taken by itself through any number of iterations.
//!
//! A *lane* is the cells that lie a whole number of strides apart. `[-[->>>>+<<<<]>>>>>+<]` has
//! two: one carries a counter along, and the other has 1 added to each of its cells. Where a lane
//! goes through a [`Gap`] all its cells are alike, so one product stands for their iterations.

use super::cells::Cells;
use super::gap::Gap;
use crate::program::inverse;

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

    /// Where the pointer is after some iterations.
    fn after(&self, pointer: usize, iterations: usize) -> usize {
        pointer.wrapping_add_signed(iterations as isize * self.stride as isize)
    }

    /// How many lanes it may fill with something other than zero.
    pub(super) fn trails(&self) -> usize {
        self.written.iter().filter(|lane| lane.leaves.unwrap_or(lane.constant) != 0).count()
    }

    /// How many iterations, of at most `most`, are sure to be followed by another.
    pub(super) fn sure_iterations(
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
                _ if alike == 1 || slope % 2 == 0 => 1,
                _ => first.wrapping_neg().wrapping_mul(inverse(slope)) & largest,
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
    pub(super) fn take(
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
