//! A runtime for Brainfuck and its colour dialects.

pub use brainprism_abi as abi;

mod backend;
mod codegen;
mod engine;
mod interpreter;
mod ir;
mod lower;
mod machine;
mod message;
#[doc(hidden)]
pub mod observe;
#[doc(hidden)]
pub mod os;
mod passes;
mod plugin;
mod program;
mod source;

pub use engine::{
    Cancel, Cause, CompileError, Engine, Eof, Executable, Level, Limits, Outcome, Settings, Stats,
    Stop, Target, Width,
};
pub use machine::Canvas;
pub use message::{Error, ErrorKind, Message, Severity};
#[doc(hidden)]
pub use plugin::{Appearance, Swatch};
pub use plugin::{
    Converted, Dialect, DialectOption, Layout, Loaded, OptionValue, Options, Origin, Registry,
};
pub use program::{Flaw, Listing, Program};
pub use source::{Heading, Location, Picture, Source};

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingGuide;
