//! Code that says where it is, for a profiler that cannot tell from the processor's registers.

use crate::compiler::backend::{Assembler, Context, Field, Instruction, Label, Operand, Size};

/// One more than the last label passed. No block has so many values as to need the last spill.
const LAST_LABEL: Field = Field::Spill(Field::SPILLS as u16 - 1);

/// An assembler whose code notes each label as it passes it.
pub(crate) struct LabelTracing<'a>(pub &'a mut dyn Assembler);

impl Assembler for LabelTracing<'_> {
    fn registers(&self) -> u8 {
        self.0.registers()
    }

    fn probes_before_scan(&self, stride: u32) -> Option<u8> {
        self.0.probes_before_scan(stride)
    }

    fn emit(&mut self, instruction: Instruction) {
        self.0.emit(instruction);
        if let Instruction::Bind(Label(label)) = instruction {
            let from = Operand::Constant(i64::from(label) + 1);
            self.0.emit(Instruction::Store { size: Size::Long, to: LAST_LABEL.address(), from });
        }
    }
}

/// The label that such code passed last.
pub(crate) fn last_label(context: &Context) -> Option<Label> {
    (context.get(LAST_LABEL) as u32).checked_sub(1).map(Label)
}

/// Wipes the footprint, which means nothing in other code.
pub(crate) fn forget_label(context: &Context) {
    context.set(LAST_LABEL, 0);
}
