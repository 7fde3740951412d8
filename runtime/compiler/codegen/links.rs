//! Jumps to ops that may be in other regions, through the run's table of links.

use super::{Generator, Request};
use crate::compiler::backend::{
    Address, Emit, Field, Instruction, Label, Operand, Operator, Register, Relation, Size, Test,
};
use crate::compiler::ir::{Offset, Position};
use crate::program::OpIndex;

const LINK: i32 = size_of::<u64>() as i32;

impl Generator<'_> {
    /// A label that leads to an op. No register but the fixed ones may be live there.
    pub(super) fn label_at(&mut self, op: OpIndex) -> Label {
        if let Some(&label) = self.op_labels.get(&op) {
            return label;
        }
        let label = self.label();
        self.op_labels.insert(op, label);
        if !self.region.has_label_for(op, self.program) {
            let (table, size) = (self.registers.any(), Size::Long);
            let load = Instruction::Move { size, to: table, from: Field::Links.address().into() };
            let (beyond, slot) = Address::of_long(table, op);
            let (operator, jump) =
                (Operator::Add, self.jump_through(slot, Operand::Constant(op.into())));
            let add = beyond.map(|right| Instruction::Compute {
                size,
                operator,
                to: table,
                left: table,
                right,
            });
            self.cold.extend([Instruction::Bind(label), load].into_iter().chain(add).chain(jump));
        }
        label
    }

    /// Goes to the op in a register.
    pub(super) fn jump_to_op(&mut self, op: Register) {
        let (slot, bytes) = (self.load_field(Field::Links), self.scratch());
        self.compute_long(Operator::Multiply, bytes, op, Operand::Constant(LINK.into()));
        self.compute_long(Operator::Add, slot, slot, bytes.into());
        for instruction in self.jump_through(Address { base: slot, offset: 0 }, op.into()) {
            self.emit(instruction);
        }
    }

    /// Goes to the address in `slot`, or exits if that is zero. The slot's base is overwritten.
    fn jump_through(&mut self, slot: Address, op: Operand) -> [Instruction; 4] {
        let (address, size) = (slot.base, Size::Long);
        let test = Test {
            size,
            left: address.into(),
            relation: Relation::Equal,
            right: Operand::Constant(0),
        };
        let at = Position {
            op: self.region.ops.start,
            focus: self.home,
            offset: Offset::ZERO,
            is_counted: false,
        };
        let exit = self.unlinked.unwrap_or_else(|| self.exit(at, Request::Link, Label(0)));
        (self.unlinked, self.map.uses_links) = (Some(exit), true);
        [
            Instruction::Store { size, to: Field::Target.address(), from: op },
            Instruction::Move { size, to: address, from: slot.into() },
            Instruction::Branch { test, to: exit },
            Instruction::JumpTo(address),
        ]
    }
}
