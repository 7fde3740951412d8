//! A runtime for Brainfuck and its colour dialects.
//!
//! ```text
//! source ─▶ plugin ─▶ program ─▶ lower ─▶ passes ─▶ codegen ─▶ backend
//!  text,    a dialect  verified   to IR                         x86-64, aarch64, bytecode
//!  pixels   emits ops  ops │                                      │   ▲  engine: hand-over
//!                          └──────────────────────────────────▶ interpreter, on a machine
//! ```
//!
//! A [`Registry`] loads a [`Source`] as a [`Program`], which compiles to an [`Executable`], which
//! runs any number of times with any input, output and [`Limits`].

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
    Stop, Target, Tuning, Width,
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
