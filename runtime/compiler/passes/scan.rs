//! Finds the loops that only look for a zero.
//!
//! `[>>>]` becomes `scan [0] by 3`.

use crate::abi::Shape;
use crate::compiler::ir::{Extent, Region, Scan, Sides, Statement, Variable};
use crate::machine::GRID_GAP;

pub(super) fn recognise(region: &Region, shape: Shape) -> Option<Scan> {
    let [Statement::Block(turn), Statement::Shift(stride)] = &region.body[..] else { return None };
    let Variable::Cell(offset) = region.test.as_variable()? else { return None };
    let only_moves = turn.values().next().is_none();
    // An edge is checked once, afterwards. So the scan must go straight, and meet zeros beyond it.
    let is_straight = turn.extent == Extent::at(offset).union(Extent::at(offset + stride));
    let stops = match shape {
        Shape::LINE => true,
        Shape::WALLED_LINE => is_straight,
        _ => is_straight && stride.unsigned_abs() as usize <= GRID_GAP,
    };
    let (stride, end) = (*stride, region.end()?);
    (only_moves && stops).then(|| Scan {
        offset,
        stride,
        turn: turn.clone(),
        jumps_after: None,
        end,
        far_check: Sides::NONE,
        end_check: Sides::NONE,
    })
}
