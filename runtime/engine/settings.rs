//! How a program is to be compiled.

use crate::compiler::{Level, Pass};
use crate::program::{Edge, Eof, Io, MachineFlags, Overflow, Width};

/// What executes a program. Every engine gives the same output, ending and step count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The JIT wherever executable memory can be had, else the interpreter.
    #[default]
    Auto,
    /// Machine code.
    Jit,
    /// The interpreter, which needs no executable memory.
    Interpreter,
}

/// When a hot region at [`Level::O2`] is compiled again, for the ways that its loops have been seen
/// to go.
///
/// Only the time that it takes depends on this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tuning {
    /// Never. Nor is anything compiled on another thread, so what runs when depends on no clock.
    Off,
    /// Once it has gone on for far longer than compiling takes, and then ever more seldom.
    #[default]
    Timed,
    /// Also within its first iterations, whatever the clock says, and regions are compiled as soon
    /// as they are reached, or a few ops later. This is for testing.
    Eager,
}

/// How to compile a program. Start from [`Settings::default`] and change fields.
///
/// Whatever is not set of the machine is as the program [carries](crate::Program::flags) it, or else
/// as its dialect has it.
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
    /// How many cells the line has, from cell 0. Where the dialect's has no right end, this makes
    /// [`Edge::Error`] the default.
    pub tape: Option<u64>,
    /// What a move past an end does, in place of the dialect's rule.
    pub edge: Option<Edge>,
    /// What a result that is out of range does, in place of the dialect's rule.
    pub overflow: Option<Overflow>,
    /// What is read and printed, in place of the dialect's rule.
    pub io: Option<Io>,
    /// Whether a CR LF in the input is read as LF.
    pub crlf: bool,
    /// Whether the input is asked again after it has ended, as a terminal should be.
    pub is_interactive: bool,
    /// Whether every run counts its steps, which takes a little longer.
    ///
    /// A run with a step limit counts regardless; setting this spares it a second compilation.
    pub count_steps: bool,
    /// When a region is compiled again.
    pub tuning: Tuning,
    /// Passes to leave out, to find a miscompilation or to measure their worth. Those that are not
    /// [optional](Pass::is_optional) run regardless.
    pub disabled_passes: Vec<Pass>,
    /// The most ops in a region, in place of [`Settings::USUAL_REGION_OPS`]. A program of no more
    /// is compiled whole, before it runs. Small values serve to test the edges of regions.
    pub region_ops: Option<u32>,
    /// Whether each run measures its [`Times`](crate::Times), which costs a little at each change
    /// of tier.
    pub measure_times: bool,
    /// Whether each run gives the [`Image`](crate::Image) of its machine, however it ends.
    pub keep_image: bool,
}

impl Settings {
    /// The most ops in a region by default. That many take a few milliseconds to compile.
    pub const USUAL_REGION_OPS: u32 = 1 << 13;

    /// These settings, with `flags` in place of all that they say of the machine.
    #[must_use]
    pub fn on_machine(self, flags: MachineFlags) -> Self {
        let MachineFlags { width, eof, tape, edge, overflow, io, crlf } = flags;
        Self { width, eof: eof.unwrap_or_default(), tape, edge, overflow, io, crlf, ..self }
    }
}
