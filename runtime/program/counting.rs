//! Counting loops: how many iterations a counter lasts, and the simplest loops that have one.
//!
//! Every tier and analysis that skips iterations gets their number from [`trips_per_unit`]. Those that
//! work on ops find the loop with [`CountingLoop`]. The optimiser finds more, by recurrences on its IR.

use super::kinds::{amount, steps};
use super::width::inverse;
use super::{OpIndex, Program};
use crate::abi::{Code, Op, OperandKind};

/// For a counter that changes by `step` in each iteration: what to multiply it by, modulo the cell, to get
/// the iterations until it is zero. An even step has no such number, since it may never get there.
#[inline]
pub(crate) fn trips_per_unit(step: u64) -> Option<u64> {
    (step % 2 == 1).then(|| inverse(step).wrapping_neg())
}

/// A loop such as `[->+++>[-]<<]`. It only adds constants and clears other cells, ends each iteration where
/// it began, and changes the cell that it tests by an odd step.
pub(crate) struct CountingLoop<'a> {
    body: &'a [Op],
    /// Its closing bracket.
    pub close: OpIndex,
    pub trips_per_unit: u64,
    /// The first and the last column that it visits, counted from its counter.
    pub columns: [i32; 2],
    /// The steps of one iteration, with the closing bracket. If it clears a cell they depend on that.
    pub steps: Option<u64>,
}

/// What an op of a counting loop does to a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    Add(i64),
    Clear,
}

impl<'a> CountingLoop<'a> {
    /// It goes no further than this from its counter.
    pub const FURTHEST: i32 = 1 << 24;

    /// The loop that the bracket at `open` begins, if it is one of these.
    #[inline]
    pub fn at(program: &'a Program, open: OpIndex) -> Option<Self> {
        let (ops, close) = (program.ops(), program.links()[open as usize]);
        let (cell, body) = (ops[open as usize].left, &ops[open as usize + 1..close as usize]);
        let (mut column, mut columns, mut step, mut rest) = (0, [0, 0], 0_u64, body);
        let (mut all_steps, mut clears) = (0_u64, false);
        let is_in_place = |op: &Op| op.target == cell && op.can_repeat();
        let adds = |op: &Op| is_in_place(op) && matches!(op.code, Code::ADD | Code::SUBTRACT);
        while let Some(op) = rest.split_off_first() {
            match (op.code, rest) {
                (Code::MOVE, _) if is_in_place(op) => {
                    let to = i64::from(column) + amount(op);
                    column = (to.abs() <= Self::FURTHEST.into()).then_some(to as i32)?;
                    columns = [columns[0].min(column), columns[1].max(column)];
                }
                (Code::LOOP, [count, end @ Op { code: Code::END, .. }, after @ ..])
                    if column != 0 =>
                {
                    let is_pair = (op.left, end.left, op.value) == (cell, cell, end.value);
                    (is_pair && adds(count)).then_some(())?;
                    (rest, clears) = (after, trips_per_unit(amount(count) as u64).map(|_| true)?);
                }
                _ if !adds(op) => return None,
                _ if column == 0 => step = step.wrapping_add(amount(op) as u64),
                _ => {}
            }
            all_steps = steps(op).checked_add(all_steps)?;
        }
        let end = &ops[close as usize];
        (column == 0 && end.left == cell && matches!(cell.kind(), OperandKind::Cell(_)))
            .then_some(())?;
        let steps = all_steps.checked_add(steps(end)).filter(|_| !clears);
        Some(Self { body, close, trips_per_unit: trips_per_unit(step)?, columns, steps })
    }

    /// What an iteration does, in order, and to which column.
    #[inline]
    pub fn changes(&self) -> impl Iterator<Item = (i32, Change)> {
        let (mut column, mut rest) = (0, self.body);
        std::iter::from_fn(move || {
            loop {
                let op = rest.split_off_first()?;
                match op.code {
                    Code::MOVE => column += amount(op) as i32,
                    Code::LOOP => break rest.split_off(..2).map(|_| (column, Change::Clear)),
                    _ => break Some((column, Change::Add(amount(op)))),
                }
            }
        })
    }

    /// The column and the amount of each addition. Those are all its changes if its steps are known.
    #[inline]
    pub fn additions(&self) -> impl Iterator<Item = (i32, i64)> {
        self.changes().filter_map(|(column, change)| match change {
            Change::Add(amount) => Some((column, amount)),
            Change::Clear => None,
        })
    }
}
