//! The layers behind the library `brainprism`, which exports all that is public here.
//!
//! ```text
//! source ─▶ plugin ─▶ program ─▶ lower ─▶ passes ─▶ codegen ─▶ backend
//!  text,    a dialect  verified   to IR                         x86-64, aarch64, bytecode
//!  pixels   emits ops  ops │                         deoptimise ▼   ▲ OSR entry
//!                          └──────────────────────────────────▶ interpreter, on a machine
//! ```
//!
//! Each module uses only those in the groups above it, which `tests/layers` checks.

pub use brainprism_abi as abi;

mod program;

mod load;
mod machine;

mod compiler;
mod interpreter;

mod engine;

pub mod observe;

pub use compiler::{Level, Pass, Target};
pub use engine::{
    Activity, Compilation, CompileError, Engine, Executable, Outcome, Settings, Stats, Tier, Times,
    Tuning,
};
pub use load::{
    Appearance, Converted, Dialect, DialectOption, Error, ErrorKind, Heading, Layout, Loaded,
    Location, OptionValue, Options, Origin, Picture, Registry, Source, Swatch,
};
pub use machine::{Cancel, Canvas, Cause, Eof, Limits, Stop};
pub use program::{Flaw, Listing, Message, Program, Severity, Width};
