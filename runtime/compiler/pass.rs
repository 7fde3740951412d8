//! The table of passes. [`Pass`] and the [pipeline](super::pipeline) are both read from it.

/// Gives the table to another macro.
///
/// A row has a pass, its name on the command line, the lowest level that runs it, and the function in
/// `passes` that runs it on a whole region. The first few have none, since they work while the region
/// is being lowered.
macro_rules! table_of_passes {
    ($reader:ident) => {
        $reader! {
            /// Recovers loops and branches from jumps.
            Structure, "structure", O1;
            /// Turns ops into IR: folds runs, and makes offsets of moves.
            Lower, "lower", O0;
            /// Makes a jump table of a long chain of tests on one cell.
            Dispatch, "dispatch", O1;
            /// Replaces counting loops by what they add up to.
            ClosedForm, "closed-form", O1;
            /// Finds the loops that only look for a zero.
            Scan, "scan", O1;
            /// Makes branches of loops that run at most once, and arithmetic of short branches.
            IfConversion, "if-conversion", O2;
            /// Constant propagation.
            Constants, "constants", O2, constants::propagate;
            /// Loop acceleration: skips the iterations that are sure to go the same way.
            Acceleration, "acceleration", O2, acceleration::accelerate;
            /// Lets a scan jump over cells that are known not to be zero.
            NonZero, "non-zero", O2, nonzero::follow;
            /// At tier-up, gives a loop a straight path for each way that its iterations mostly go.
            HotPaths, "hot-paths", O2, hot_paths::add_paths;
            /// Finishes a loop that scans out and back, once one iteration has shown where it goes.
            RoundTrips, "round-trips", O2, round_trips::add_shortcuts;
            /// Predictive commoning: carries values along a strided loop in registers.
            Commoning, "commoning", O2, commoning::specialise;
            /// Finds the loops of long stride that can cross a stretch of like records in one go.
            Lanes, "lanes", O2, lanes::describe;
            /// Places the bounds checks and the safepoints.
            Checks, "checks", O0, checks::place;
        }
    };
}
pub(super) use table_of_passes;

macro_rules! define_passes {
    ($($(#[$note:meta])* $pass:ident, $name:literal, $level:ident $(, $run:path)?;)*) => {
        /// A stage of the optimiser. They are in the order in which they first run.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Pass {
            $($(#[$note])* $pass,)*
        }

        impl Pass {
            /// Every pass in order, with the name that the command line knows it by.
            pub const ALL: &[(&str, Self)] = &[$(($name, Self::$pass)),*];

            fn lowest_level(self) -> Level {
                match self {
                    $(Self::$pass => Level::$level,)*
                }
            }
        }
    };
}
table_of_passes!(define_passes);

impl Pass {
    /// Whether code is still correct without it.
    pub fn is_optional(self) -> bool {
        self.lowest_level() > Level::O0
    }
}

/// How hard the optimiser works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Not at all: one op at a time.
    O0,
    /// Folds straight-line code, clear and multiply loops, and scans.
    O1,
    /// Also propagates constants, solves nested and branching loops, and keeps cells in
    /// registers.
    #[default]
    O2,
}

impl Level {
    pub(crate) fn runs(self, pass: Pass) -> bool {
        self >= pass.lowest_level()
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
