//! A runtime for Brainfuck and its colour dialects.
//!
//! A [`Registry`] loads a [`Source`] as a [`Program`], which compiles to an [`Executable`], which
//! runs any number of times with any input, output and [`Limits`]. To step through a run, count its
//! steps or sample it, see [`observe`].
//!
//! | feature | adds |
//! |---|---|
//! | `pictures` | reading and writing the files of pictures |
//! | `compression` | reading gzip and zstd |
//! | `plugins` | opening shared libraries |
//! | `disassemblers` | `Program::dump_assembly` |
//! | `cli`, `studio` | the binary, and its command `studio` |
//!
//! All are on by default. With none, the bundled text dialects run on the JIT.

#[doc(inline)]
pub use brainprism_runtime::*;

#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct EmbeddingGuide;
