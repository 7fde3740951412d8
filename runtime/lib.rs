//! A runtime for Brainfuck and its colour dialects.

pub use brainprism_abi as abi;

mod backend;
mod engine;
mod interpreter;
mod machine;
#[doc(hidden)]
pub mod os;
mod program;

pub use engine::{
    Cancel, Cause, CompileError, Engine, Eof, Executable, Level, Limits, Outcome, Settings, Stats,
    Stop, Target, Width,
};
pub use machine::Canvas;
pub use program::{Flaw, Listing, Program};
