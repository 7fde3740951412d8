//! What each format of a trace is given.

use brainprism_runtime::observe::{Command, Spot, State};

/// A step that has just been taken.
pub struct Step<'s, 'a> {
    /// What it was.
    pub command: Command<'a>,
    /// What it printed.
    pub printed: &'s [u8],
    /// The machine after it.
    pub state: State<'s, 'a>,
}

/// Writes steps in one format.
pub trait Lines {
    /// Appends the line of a step.
    fn push(&mut self, step: &Step, to: &mut String) -> std::fmt::Result;
}

/// A cell as `--watchpoint` takes it.
pub fn named(Spot { x, y, plane }: Spot, state: State) -> String {
    if state.canvas().is_some() { format!("{x},{y},{plane}") } else { x.to_string() }
}
