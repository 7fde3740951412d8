//! The back ends, which turn the code generator's [`Instruction`]s into something that runs.
//!
//! Each architecture has a folder with files of the same names, and assembles on any host. The
//! portable back end makes bytecode instead, for the interpreter to run optimised programs with.

mod aarch64;
mod context;
mod emit;
mod instruction;
mod interface;
mod native;
mod portable;
mod target;
#[cfg(test)]
mod tests;
mod x86_64;

pub(crate) use context::{Context, Field};
pub(crate) use emit::Emit;
pub(crate) use instruction::{
    Address, Instruction, Label, Operand, Operator, Register, Relation, Seek, Size, Sweep, Test,
};
pub(crate) use interface::{Assembler, Code, Departure, Extensions};
pub(crate) use native::{Assembly, Native};
pub(crate) use portable::assemble as assemble_portable;

pub use target::Target;

/// Assembles for `target` what `generate` emits.
pub(crate) fn assemble<T>(
    target: Target,
    extensions: Extensions,
    generate: impl FnOnce(&mut dyn Assembler) -> T,
) -> (Assembly, T) {
    match target {
        Target::X86_64 => x86_64::assemble(extensions, generate),
        Target::Aarch64 => aarch64::assemble(generate),
    }
}

/// The instructions in `bytes` as text, each with its offset.
#[cfg(any(test, feature = "disassemblers"))]
pub(crate) fn disassemble(target: Target, bytes: &[u8]) -> Vec<(usize, String)> {
    match target {
        Target::X86_64 => x86_64::disassemble(bytes),
        Target::Aarch64 => aarch64::disassemble(bytes),
    }
}
