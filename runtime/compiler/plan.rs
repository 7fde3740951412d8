//! What one compilation is asked for.

use super::Snapshot;
use crate::program::{OpIndex, Width};

/// How hard the optimiser works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Not at all: one op at a time.
    O0,
    /// Folds straight-line code, clear and multiply loops, and scans.
    O1,
    /// Also tracks known values, summarises nested and branching loops, and keeps cells in registers.
    #[default]
    O2,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub level: Level,
    pub width: Width,
    pub counting: Counting,
    /// The ops that a run stops before, in order.
    pub breakpoints: Vec<OpIndex>,
    /// Whether to keep what became of each loop, and which op each stretch of code is for.
    pub explains: bool,
    /// Whether a grid's rows and planes are offsets, as its columns are.
    pub is_flat: bool,
    /// States that a run has been in, from which to learn how its loops go.
    pub snapshots: Vec<Snapshot>,
    /// States that gave earlier code its shortcuts. Later snapshots miss the loops that those sped up.
    pub witnesses: Vec<Snapshot>,
}

/// What the code counts as it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counting {
    Nothing,
    Steps,
    /// The steps, and how often each straight run of ops is begun.
    Tallies,
}
