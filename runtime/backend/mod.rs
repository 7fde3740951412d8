//! The back ends, which turn the code generator's [`Instruction`]s into something that runs.
//!
//! Each architecture has a folder with files of the same names, and assembles on any host. The
//! portable back end makes bytecode instead, for the interpreter to run optimised programs with.

mod aarch64;
mod context;
mod instruction;
mod native;
mod portable;
#[cfg(test)]
mod tests;
mod x86_64;

pub(crate) use context::{Context, Field};
pub(crate) use instruction::{
    Address, Instruction, Label, Operand, Operator, Register, Relation, Seek, Size, Sweep, Test,
};
pub(crate) use native::{Assembly, Native};
pub(crate) use portable::assemble as assemble_portable;

use crate::engine::Target;

/// Takes instructions one at a time, so that no stage holds a list of them.
pub(crate) trait Assembler {
    /// How many registers it offers, the three with fixed roles included; at least ten.
    fn registers(&self) -> u8;

    /// How many cells are best tried one by one before an [`Instruction::Scan`] with a stride of
    /// this many bytes; or nothing, if it has no such scan.
    fn probes_before_scan(&self, stride: u32) -> Option<u8>;

    fn emit(&mut self, instruction: Instruction);
}

/// Assembled instructions, ready to run.
pub(crate) trait Code: Send + Sync {
    /// The address of a label, to enter at or to jump to.
    fn address(&self, label: Label) -> u64;

    fn bytes(&self) -> usize;

    /// Loads every register but [`Register::CONTEXT`] from its [`Field::Saved`], and runs from
    /// `address` to an [`Instruction::Exit`], whose number it returns.
    ///
    /// # Safety
    ///
    /// `address` is that of a label of this code, and all memory that the instructions will read or
    /// write from there on is valid, and not borrowed meanwhile.
    unsafe fn enter(&self, context: &Context, address: u64) -> u32;
}

/// Which instructions beyond its architecture's baseline a back end may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extensions {
    /// Those of this processor; all, when assembling for another architecture.
    Detected,
    /// None.
    #[cfg(test)]
    Baseline,
}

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
pub(crate) fn disassemble(target: Target, bytes: &[u8]) -> Vec<(usize, String)> {
    match target {
        Target::X86_64 => x86_64::disassemble(bytes),
        Target::Aarch64 => aarch64::disassemble(bytes),
    }
}
