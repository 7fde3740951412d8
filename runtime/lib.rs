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

pub(crate) fn knob(name: &str, default: i32) -> i32 {
    static K: std::sync::OnceLock<Vec<(String, i32)>> = std::sync::OnceLock::new();
    let all = K.get_or_init(|| {
        std::env::var("K")
            .unwrap_or_default()
            .split(',')
            .filter_map(|it| it.split_once('='))
            .map(|(a, b)| (a.into(), b.parse().unwrap()))
            .collect()
    });
    all.iter().find(|it| it.0 == name).map_or(default, |it| it.1)
}
