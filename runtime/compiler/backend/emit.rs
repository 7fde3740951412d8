//! Shorthands for the commonest instructions.

use super::{
    Address, Field, Instruction, Label, Operand, Operator, Register, Relation, Size, Test,
};
use crate::program::inverse;

/// Whatever instructions can be written to. Addresses and counts are longs.
pub(crate) trait Emit {
    fn emit(&mut self, instruction: Instruction);

    /// A label that has not been used.
    fn label(&mut self) -> Label;

    fn bind(&mut self, label: Label) {
        self.emit(Instruction::Bind(label));
    }

    fn jump(&mut self, label: Label) {
        self.emit(Instruction::Jump(label));
    }

    fn move_long(&mut self, to: Register, from: Operand) {
        self.emit(Instruction::Move { size: Size::Long, to, from });
    }

    fn store_field(&mut self, field: Field, from: Register) {
        self.emit(Instruction::Store { size: Size::Long, to: field.address(), from: from.into() });
    }

    fn compute_long(&mut self, operator: Operator, to: Register, left: Register, right: Operand) {
        self.emit(Instruction::Compute { size: Size::Long, operator, to, left, right });
    }

    fn add_long(&mut self, to: Register, left: Register, amount: i32) {
        self.compute_long(Operator::Add, to, left, Operand::Constant(amount.into()));
    }

    /// Adds to one of a table of longs, or subtracts from it.
    fn update_long(&mut self, table: Register, index: u32, subtract: bool, by: Operand) {
        let (beyond, to) = Address::of_long(table, index);
        beyond.inspect(|&it| self.compute_long(Operator::Add, table, table, it));
        self.emit(Instruction::Update { size: Size::Long, subtract, to, by });
        beyond.inspect(|&it| self.compute_long(Operator::Subtract, table, table, it));
    }

    /// Divides a long by a number that it is a multiple of. That takes only a shift and a product.
    fn divide_exactly(&mut self, long: Register, by: u64) {
        let twos = by.trailing_zeros();
        if twos > 0 {
            self.compute_long(Operator::ShiftRight, long, long, Operand::Constant(twos.into()));
        }
        if let inverse @ 2.. = inverse(by >> twos) {
            self.compute_long(Operator::Multiply, long, long, Operand::Constant(inverse as i64));
        }
    }

    /// Multiplies a long in place, or goes to a label if the product would wrap.
    fn multiply_or(&mut self, long: Register, by: Register, scratch: Register, wraps: Label) {
        self.compute_long(Operator::MultiplyHigh, scratch, long, by.into());
        self.branch_on_long(scratch, Relation::Unequal, Operand::Constant(0), wraps);
        self.compute_long(Operator::Multiply, long, long, by.into());
    }

    fn branch_if(
        &mut self,
        size: Size,
        left: Operand,
        relation: Relation,
        right: Operand,
        to: Label,
    ) {
        self.emit(Instruction::Branch { test: Test { size, left, relation, right }, to });
    }

    fn branch_on_long(&mut self, left: Register, relation: Relation, right: Operand, to: Label) {
        self.branch_if(Size::Long, left.into(), relation, right, to);
    }

    /// Branches on how an address compares with one in the context.
    fn branch_on_field(&mut self, left: Register, relation: Relation, field: Field, to: Label) {
        self.branch_on_long(left, relation, field.address().into(), to);
    }
}
