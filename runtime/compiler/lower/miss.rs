//! Follows the ops on the assumption that every test of one unknown cell, the key, finds it not
//! zero.
//!
//! All other cells are taken to start at zero, so each value is a multiple of the key plus a
//! constant, and each test of such a value names the one key that it would stop.

use smallvec::SmallVec;

use crate::abi::{Code, Op, Operand};
use crate::compiler::ir::{Extent, Offset};
use crate::program::{CountingLoop, OpIndex, Program, Width, amount, steps, trips_per_unit};

/// A chain of tests keeps to a few cells. Ordinary code soon touches more, and is given up on.
const MOST_CELLS: usize = 8;
/// Nor does it go further than this from where it starts.
const FURTHEST: i64 = 1 << 16;

/// `times * key + plus`, wrapped to a cell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Linear {
    times: u64,
    plus: u64,
}

#[derive(Clone, Copy)]
struct Cell {
    column: i32,
    value: Linear,
    is_read: bool,
}

pub(super) struct Miss<'a> {
    program: &'a Program,
    /// The cell under the one pointer that may be used.
    operand: Operand,
    largest: u64,
    /// How many more cells are read before the one that is the key.
    reads_before_key: Option<usize>,
    cells: SmallVec<[Cell; MOST_CELLS]>,
    pointer: i32,
    pub next: OpIndex,
    pub key: Option<i32>,
    pub extent: Extent,
    pub steps: u64,
    pub has_fixed_steps: bool,
    /// The iterations of the last counting loop, if its steps are fixed.
    pub trips: u64,
}

impl<'a> Miss<'a> {
    /// Starts at an op. The key is the cell that is read after `reads_before_key` others.
    pub fn new(
        program: &'a Program,
        width: Width,
        pointer: u8,
        next: OpIndex,
        reads_before_key: usize,
    ) -> Self {
        Self {
            program,
            operand: Operand::cell(pointer),
            largest: width.largest(),
            reads_before_key: Some(reads_before_key),
            cells: SmallVec::new(),
            pointer: 0,
            next,
            key: None,
            extent: Extent::at(Offset::ZERO),
            steps: 0,
            has_fixed_steps: true,
            trips: 0,
        }
    }

    /// What has been added to the key, if all else is as it was at the start.
    pub fn added_to_key(&self) -> Option<u64> {
        let mut added = 0;
        for cell in &self.cells {
            match cell.value {
                Linear { times: 1, plus } if Some(cell.column) == self.key => added = plus,
                value if value == Linear::default() && Some(cell.column) != self.key => {}
                _ => return None,
            }
        }
        (self.pointer == 0).then_some(added)
    }

    /// The cells that have been read as zero.
    pub fn zeros(&self) -> impl Iterator<Item = i32> {
        self.cells.iter().filter(|it| it.is_read && Some(it.column) != self.key).map(|it| it.column)
    }

    /// Follows one op, or one counting loop. If that tests the key, gives the value that it stops.
    /// Gives nothing at all if it cannot be followed.
    pub fn step(&mut self) -> Option<Option<u64>> {
        let op = self.program.packed().get(self.next).filter(|op| op.left == self.operand)?;
        let link = self.program.link(self.next);
        (self.steps, self.next) = (self.steps + steps(op), self.next + 1);
        match op.code {
            Code::LOOP | Code::END => return self.bracket(op, link),
            _ if !op.can_repeat() || op.code == Code::MOVE_ROW => return None,
            Code::MOVE => self.go_to(i64::from(self.pointer) + amount(op))?,
            _ => self.add(amount(op), Linear { times: 0, plus: 1 })?,
        }
        Some(None)
    }

    fn bracket(&mut self, op: &Op, partner: OpIndex) -> Option<Option<u64>> {
        let tested = self.read()?;
        if op.code == Code::LOOP
            && tested != Linear::default()
            && let Some(counting) = self.program.packed().counting_loop(self.next - 1)
            && let Some(each) = counting.steps
        {
            return self.repeat(counting, each, tested).map(|()| None);
        }
        if (tested == Linear::default()) == (op.code == Code::LOOP) {
            self.next = partner + 1;
        }
        match tested.times {
            0 => Some(None),
            times => Some(Some(tested.plus.wrapping_mul(trips_per_unit(times)?) & self.largest)),
        }
    }

    fn go_to(&mut self, column: i64) -> Option<()> {
        self.pointer = (column.abs() <= FURTHEST).then_some(column as i32)?;
        self.extent = self.extent.union(Extent::at(Offset::along(self.pointer)));
        Some(())
    }

    /// Adds an amount to the cell under the pointer, `count` times.
    fn add(&mut self, amount: i64, count: Linear) -> Option<()> {
        let (largest, value) = (self.largest, &mut self.cell()?.value);
        value.times = value.times.wrapping_add(count.times.wrapping_mul(amount as u64)) & largest;
        value.plus = value.plus.wrapping_add(count.plus.wrapping_mul(amount as u64)) & largest;
        Some(())
    }

    /// Follows all the iterations of a loop, `each` of which takes so many steps.
    fn repeat(&mut self, counting: &CountingLoop, each: u64, counter: Linear) -> Option<()> {
        let [times, plus] = [counter.times, counter.plus]
            .map(|it| it.wrapping_mul(counting.trips_per_unit) & self.largest);
        let home = i64::from(self.pointer);
        for (column, amount) in counting.additions() {
            self.go_to(home + i64::from(column))?;
            self.add(amount, Linear { times, plus })?;
        }
        let [first, last] = counting.columns;
        [first, last, 0].into_iter().try_for_each(|it| self.go_to(home + i64::from(it)))?;
        let steps = self.steps.checked_add(each.checked_mul(plus)?);
        self.steps = steps.filter(|&it| it <= u32::MAX.into())?;
        self.has_fixed_steps &= times == 0;
        self.trips = plus;
        self.next += counting.length;
        // Once the key has been cleared, nothing can test it.
        (self.key.is_none() || self.cells.iter().any(|cell| cell.value.times != 0)).then_some(())
    }

    fn read(&mut self) -> Option<Linear> {
        if !std::mem::replace(&mut self.cell()?.is_read, true) {
            if self.reads_before_key == Some(0) {
                (self.key, self.cell()?.value.times) =
                    (Some(self.pointer), self.cell()?.value.times + 1);
            }
            self.reads_before_key = self.reads_before_key.and_then(|left| left.checked_sub(1));
        }
        Some(self.cell()?.value)
    }

    fn cell(&mut self) -> Option<&mut Cell> {
        let found = self.cells.iter().position(|cell| cell.column == self.pointer);
        let index = found.unwrap_or(self.cells.len());
        if found.is_none() && index < MOST_CELLS {
            self.cells.push(Cell {
                column: self.pointer,
                value: Linear::default(),
                is_read: false,
            });
        }
        self.cells.get_mut(index)
    }
}
