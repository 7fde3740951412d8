//! A runtime for Brainfuck and its colour dialects.

pub use brainprism_abi as abi;

mod program;

pub use program::{Flaw, Listing, Program};
