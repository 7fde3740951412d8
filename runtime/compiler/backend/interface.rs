//! What the code generator and the engine need of a back end.

use super::{Context, Instruction, Label};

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
