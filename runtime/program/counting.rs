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

/// A loop such as `[->+++<]`. It only adds constants, ends each iteration where it began, and changes the
/// cell that it tests by an odd step.
pub(crate) struct CountingLoop<'a> {
    body: &'a [Op],
    /// Its closing bracket.
    pub close: OpIndex,
    pub trips_per_unit: u64,
    /// The first and the last column that it visits, counted from its counter.
    pub columns: [i32; 2],
    /// The steps of one iteration, with the closing bracket.
    pub steps: u64,
}

impl<'a> CountingLoop<'a> {
    /// It goes no further than this from its counter.
    pub const FURTHEST: i32 = 1 << 24;

    /// The loop that the bracket at `open` begins, if it is one of these.
    #[inline]
    pub fn at(program: &'a Program, open: OpIndex) -> Option<Self> {
        let (ops, close) = (program.ops(), program.links()[open as usize]);
        let (cell, body) = (ops[open as usize].left, &ops[open as usize + 1..close as usize]);
        let (mut column, mut columns, mut step, mut all_steps) = (0, [0, 0], 0_u64, 0);
        for op in body {
            match op.code {
                _ if op.target != cell || !op.can_repeat() => return None,
                Code::MOVE => {
                    let to = i64::from(column) + amount(op);
                    column = (to.abs() <= Self::FURTHEST.into()).then_some(to as i32)?;
                    columns = [columns[0].min(column), columns[1].max(column)];
                }
                Code::MOVE_ROW => return None,
                _ if column == 0 => step = step.wrapping_add(amount(op) as u64),
                _ => {}
            }
            all_steps = steps(op).checked_add(all_steps)?;
        }
        let end = &ops[close as usize];
        (column == 0 && end.left == cell && matches!(cell.kind(), OperandKind::Cell(_)))
            .then_some(())?;
        let steps = all_steps.checked_add(steps(end))?;
        Some(Self { body, close, trips_per_unit: trips_per_unit(step)?, columns, steps })
    }

    /// The column and the amount of each addition in an iteration, in order.
    #[inline]
    pub fn additions(&self) -> impl Iterator<Item = (i32, i64)> {
        let mut column = 0;
        self.body.iter().filter_map(move |op| {
            column += if op.code == Code::MOVE { amount(op) as i32 } else { 0 };
            (op.code != Code::MOVE).then(|| (column, amount(op)))
        })
    }
}
