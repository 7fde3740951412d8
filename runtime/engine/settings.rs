//! How a program is to be compiled.

use crate::compiler::{Level, Pass};
use crate::machine::Eof;
use crate::program::Width;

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
    /// Also within its first iterations, whatever the clock says. This is for testing.
    Eager,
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
    /// Passes to leave out, to find a miscompilation or to measure their worth. Those that are not
    /// [optional](Pass::is_optional) run regardless.
    pub disabled_passes: Vec<Pass>,
}
