//! Code that says where it is, for a profiler that cannot tell from the processor's registers.

use crate::compiler::backend::{Assembler, Context, Field, Instruction, Label, Operand, Size};

/// The number of the code in the high half, and one more than the last label passed in the low.
const LAST_LABEL: Field = Field::Spill(Field::SPILLS as u16 - 1);

/// An assembler whose code notes each label as it passes it.
pub(crate) struct LabelTracing<'a> {
    pub inner: &'a mut dyn Assembler,
    /// A number that tells this code from that of other regions.
    pub serial: u32,
}

impl Assembler for LabelTracing<'_> {
    fn registers(&self) -> u8 {
        self.inner.registers()
    }

    fn is_native(&self) -> bool {
        self.inner.is_native()
    }

    fn probes_before_scan(&self, stride: u32) -> Option<u8> {
        self.inner.probes_before_scan(stride)
    }

    fn emit(&mut self, instruction: Instruction) {
        self.inner.emit(instruction);
        if let Instruction::Bind(Label(label)) = instruction {
            let from = Operand::Constant(i64::from(self.serial) << 32 | i64::from(label + 1));
            self.inner.emit(Instruction::Store {
                size: Size::Long,
                to: LAST_LABEL.address(),
                from,
            });
        }
    }
}

/// The label that such code passed last, and the serial number of that code.
pub(crate) fn last_label(context: &Context) -> Option<(u32, Label)> {
    let word = context.get(LAST_LABEL);
    Some(((word >> 32) as u32, Label((word as u32).checked_sub(1)?)))
}

/// Says that the host has the machine, and no code is running.
pub(crate) fn forget_label(context: &Context) {
    context.set(LAST_LABEL, 0);
}
