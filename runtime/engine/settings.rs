//! What the user chooses: how a program is compiled, and how far a run may go.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// What executes a program. Every engine gives the same output, ending and step count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The JIT wherever executable memory can be had, else the interpreter.
    #[default]
    Auto,
    /// Machine code, compiled at load time.
    Jit,
    /// The interpreter, which needs no executable memory.
    Interpreter,
}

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

/// When a run at [`Level::O2`] is compiled again, for the ways that its loops have been seen to go.
///
/// Only the time that it takes depends on this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tuning {
    /// Never.
    Off,
    /// Once it has gone on for far longer than compiling takes, and then ever more seldom.
    #[default]
    Timed,
    /// Also within its first turns, whatever the clock says. This is for testing.
    Eager,
}

/// The width of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Width {
    /// 8 bits.
    Bits8 = 8,
    /// 16 bits.
    Bits16 = 16,
    /// 32 bits.
    Bits32 = 32,
}

impl Width {
    pub(crate) const ALL: [Self; 3] = [Self::Bits8, Self::Bits16, Self::Bits32];

    /// The width in bits.
    pub const fn bits(self) -> u32 {
        self as u32
    }

    pub(crate) const fn bytes(self) -> usize {
        self as usize / 8
    }

    /// The largest value of a cell, which is also the mask that wraps a number to one.
    pub(crate) const fn largest(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }
}

/// What reading past the end of the input does to the cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Eof {
    /// Stores zero.
    #[default]
    Zero,
    /// Leaves it as it is.
    Keep,
    /// Stores the largest value.
    Max,
}

/// How to compile a program. Start from [`Settings::default`] and change fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// What executes the program.
    pub engine: Engine,
    /// How hard the optimiser works.
    pub level: Level,
    /// The width of a cell; by default the narrowest that the dialect allows.
    pub width: Option<Width>,
    /// What reading past the end of the input does.
    pub eof: Eof,
    /// Whether every run counts its steps, which takes a little longer.
    ///
    /// A run with a step limit counts regardless; setting this spares it a second compilation.
    pub count_steps: bool,
    /// When a run is compiled again.
    pub tuning: Tuning,
}

/// How far one run may go. Start from [`Limits::default`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The most steps. A program of exactly this many finishes.
    pub steps: Option<u64>,
    /// The longest time.
    pub time: Option<Duration>,
    /// The most bytes of cells; 1 GiB by default.
    pub memory: u64,
    /// A way to end the run from another thread.
    pub cancel: Option<Cancel>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: None, time: None, memory: 1 << 30, cancel: None }
    }
}

/// A switch that ends the runs that hold a clone of it, within some tens of milliseconds.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Throws the switch. This is one atomic store, so a signal handler may do it.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the switch has been thrown.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
