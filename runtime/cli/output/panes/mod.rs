//! Pictures of a paused run, for a terminal.

mod code;
mod memory;
mod pixels;

pub use code::Code;
pub use memory::Memory;
