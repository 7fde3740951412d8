//! Finds the loops that only look for a zero.
//!
//! `[>>>]` becomes `scan [0] by 3`.

use crate::compiler::ir::{Compound, Edges, Extent, Scan, Sides, Strided};

pub(super) fn recognise(compound: &Compound, edges: Edges) -> Option<Scan> {
    let strided = Strided::of(compound)?;
    let (iteration, offset, stride) =
        (strided.block?, strided.tested?, strided.stride.as_columns()?);
    let only_moves = iteration.values().next().is_none() && iteration.has_fixed_costs();
    // An edge is checked once, afterwards. So the scan must go straight, and meet zeros beyond it.
    let is_straight =
        iteration.extent == Extent::at(offset).union(Extent::at(offset + strided.stride));
    let stops = edges == Edges::Open || is_straight && edges.has_zeros_for(stride);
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
