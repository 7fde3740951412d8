//! Finds the loops that only look for a zero.
//!
//! `[>>>]` becomes `scan [0] by 3`.

use crate::compiler::ir::{Compound, Edges, Extent, Scan, Sides, Strided};
use crate::machine::GRID_GAP;

pub(super) fn recognise(compound: &Compound, edges: Edges) -> Option<Scan> {
    let strided = Strided::of(compound)?;
    let (iteration, offset, stride) =
        (strided.block?, strided.tested?, strided.stride.as_columns()?);
    let only_moves = iteration.values().next().is_none();
    // An edge is checked once, afterwards. So the scan must go straight, and meet zeros beyond it.
    let is_straight =
        iteration.extent == Extent::at(offset).union(Extent::at(offset + strided.stride));
    let stops = match edges {
        Edges::Open => true,
        Edges::Wall | Edges::Window => is_straight,
        Edges::Grid => is_straight && stride.unsigned_abs() as usize <= GRID_GAP,
    };
    let end = compound.end()?;
    (only_moves && stops).then(|| Scan {
        offset,
        stride,
        iteration: iteration.clone(),
        jumps_after: None,
        end,
        far_check: Sides::NONE,
        end_check: Sides::NONE,
    })
}
