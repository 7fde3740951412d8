//! Instructions that a pass has written itself, for work that values cannot express, such as
//! arithmetic on addresses. A pass that needs them thus needs no statement of its own.

use super::Offset;
use crate::compiler::backend::{Emit, Instruction, Label, Register};

/// It may change any cell that has been visited. It leaves the pointer where it was, and never exits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intrinsic {
    /// How a listing of the IR shows it.
    pub text: String,
    /// Its only branches are [`Instruction::Branch`], to its own labels. Those are numbered from 0.
    pub code: Vec<Instruction>,
    pub labels: u32,
    /// The longest offset by which it names a cell.
    pub furthest: Offset,
}

impl Intrinsic {
    /// The registers that it may overwrite.
    pub const REGISTERS: [Register; 4] = {
        let first = Register::FUEL.0 + 1;
        [Register(first), Register(first + 1), Register(first + 2), Register(first + 3)]
    };

    pub fn new(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

impl Emit for Intrinsic {
    fn emit(&mut self, instruction: Instruction) {
        self.code.push(instruction);
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }
}
