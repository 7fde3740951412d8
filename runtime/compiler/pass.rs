//! The names of the passes, and sets of them.

/// A stage of the optimiser. They are in the order in which they first run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Pass {
    /// Recovers loops and branches from jumps.
    Structure,
    /// Turns ops into IR: folds runs, and makes offsets of moves.
    Lower,
    /// Makes a jump table of a long chain of tests on one cell.
    Dispatch,
    /// Replaces counting loops by what they add up to.
    ClosedForm,
    /// Finds the loops that only look for a zero.
    Scan,
    /// Makes branches of loops that run at most once, and arithmetic of short branches.
    IfConversion,
    /// Constant propagation.
    Constants,
    /// Loop acceleration: skips the iterations that are sure to go the same way.
    Acceleration,
    /// At tier-up, accelerates the path that a run was seen on.
    Concolic,
    /// Lets a scan jump over cells that are known not to be zero.
    NonZero,
    /// At tier-up, gives a loop a straight path for each way that its iterations mostly go.
    HotPaths,
    /// Finishes a loop that scans out and back, once one iteration has shown where it goes.
    RoundTrips,
    /// Drops the guards against a wall or a canvas's side that earlier ones imply.
    Guards,
    /// Predictive commoning: carries values along a strided loop in registers.
    Commoning,
    /// Finds the loops of long stride that can cross a stretch of like records in one go.
    Lanes,
    /// Places the bounds checks and the safepoints.
    Checks,
}

impl Pass {
    /// Every pass in order, with the name that the command line knows it by.
    pub const ALL: &[(&str, Self)] = &[
        ("structure", Self::Structure),
        ("lower", Self::Lower),
        ("dispatch", Self::Dispatch),
        ("closed-form", Self::ClosedForm),
        ("scan", Self::Scan),
        ("if-conversion", Self::IfConversion),
        ("constants", Self::Constants),
        ("acceleration", Self::Acceleration),
        ("concolic", Self::Concolic),
        ("non-zero", Self::NonZero),
        ("hot-paths", Self::HotPaths),
        ("round-trips", Self::RoundTrips),
        ("guards", Self::Guards),
        ("commoning", Self::Commoning),
        ("lanes", Self::Lanes),
        ("checks", Self::Checks),
    ];

    /// Whether code is still correct without it.
    pub fn is_optional(self) -> bool {
        !matches!(self, Self::Lower | Self::Checks)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Passes(u32);

impl Passes {
    /// Those that `is_wanted` picks.
    pub fn of(is_wanted: impl Fn(Pass) -> bool) -> Self {
        let wanted = Pass::ALL.iter().filter(|it| is_wanted(it.1));
        Self(wanted.map(|it| 1 << it.1 as u32).sum())
    }

    pub fn has(self, pass: Pass) -> bool {
        self.0 >> pass as u32 & 1 == 1
    }
}
