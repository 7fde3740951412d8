//! The steps of a trace, as lines for people or for tools.

mod jsonl;
mod step;
mod text;

pub use jsonl::Jsonl;
pub use step::{Lines, Step, named};
pub use text::Text;
