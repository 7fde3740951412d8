//! Jumps, calls and returns, on the same frames as the interpreter's.

use std::mem::offset_of;

use super::Generator;
use crate::compiler::backend::{
    Address, Emit, Field, Instruction, Label, Operand, Operator, Register, Relation, Size, Test,
};
use crate::compiler::ir::{Callee, Position, Value};
use crate::machine::{Body, DIRECT_BINDINGS, Frame};
use crate::program::{MOST, OpIndex};

const FRAME: i32 = size_of::<Frame>() as i32;
const START: usize = offset_of!(Frame, body.start);
const END: usize = offset_of!(Frame, body.end);
const RETURN_TO: usize = offset_of!(Frame, return_to);

pub(super) fn word(base: Register, offset: usize) -> Address {
    Address { base, offset: offset as i32 }
}

fn op_number(op: OpIndex) -> Operand {
    Operand::Constant(op.into())
}

impl Generator<'_> {
    pub(super) fn goto(&mut self, test: Value, to: OpIndex, unwinds: bool) {
        let target = self.label_at(to);
        if !unwinds {
            return self.branch(test, false, target);
        }
        let (not_taken, again, drop) = (self.label(), self.label(), self.label());
        self.branch(test, true, not_taken);
        let frame = self.load_field(Field::Frame);
        self.bind(again);
        self.branch_on_word(word(frame, START), Relation::NotBelow, to, drop);
        self.branch_on_word(word(frame, END), Relation::NotBelow, to, target);
        self.bind(drop);
        self.add_long(frame, frame, -FRAME);
        self.store_field(Field::Frame, frame);
        self.jump(again);
        self.bind(not_taken);
        self.registers.forget();
    }

    pub(super) fn call(&mut self, at: Position, callee: Callee) {
        self.interpret_if(at, |this, too_deep| match callee {
            Callee::Function(function) => {
                let Body { start, end } = Body::of(function, this.program);
                this.push_frame([start, end].map(op_number), at.op + 1, too_deep);
                let target = this.label_at(start);
                this.jump(target);
            }
            Callee::Slot(slot) => {
                let (slots, is_empty) = (this.load_field(Field::Slots), this.label_at(at.op + 1));
                this.call_through(slots, slot.into(), at.op + 1, [is_empty, too_deep]);
            }
            Callee::Bound(number) => {
                let (slot, [most, bytes]) =
                    (this.load_variable(number), [DIRECT_BINDINGS, size_of::<Body>()]);
                this.branch_on_long(
                    slot,
                    Relation::NotBelow,
                    Operand::Constant(most as i64),
                    too_deep,
                );
                this.compute_long(Operator::Multiply, slot, slot, Operand::Constant(bytes as i64));
                let slots = this.load_field(Field::Slots);
                this.compute_long(Operator::Add, slots, slots, slot.into());
                this.call_through(slots, MOST, at.op + 1, [too_deep; 2]);
            }
        });
    }

    fn call_through(
        &mut self,
        slots: Register,
        slot: usize,
        return_to: OpIndex,
        [is_empty, too_deep]: [Label; 2],
    ) {
        let body = slot * size_of::<Body>();
        self.branch_on_word(word(slots, body + START), Relation::Equal, 0, is_empty);
        let [start, end] = [START, END].map(|it| self.load_word(word(slots, body + it)));
        self.push_frame([start.into(), end.into()], return_to, too_deep);
        self.jump_to_op(start);
    }

    fn push_frame(&mut self, [start, end]: [Operand; 2], return_to: OpIndex, too_deep: Label) {
        let frame = self.load_field(Field::Frame);
        self.branch_on_field(frame, Relation::NotBelow, Field::LastFrame, too_deep);
        self.add_long(frame, frame, FRAME);
        self.store_field(Field::Frame, frame);
        for (offset, from) in [(START, start), (END, end), (RETURN_TO, op_number(return_to))] {
            self.emit(Instruction::Store { size: Size::Word, to: word(frame, offset), from });
        }
    }

    pub(super) fn return_from(&mut self, function: Option<OpIndex>) {
        let (frame, not_called) = (self.load_field(Field::Frame), self.label());
        let (relation, start) = function
            .map_or((Relation::Equal, Body::PROGRAM.start), |it| (Relation::Unequal, it + 1));
        self.branch_on_word(word(frame, START), relation, start, not_called);
        let return_to = self.load_word(word(frame, RETURN_TO));
        self.add_long(frame, frame, -FRAME);
        self.store_field(Field::Frame, frame);
        self.jump_to_op(return_to);
        self.bind(not_called);
    }

    pub(super) fn set_slot(&mut self, slot: u8, function: OpIndex) {
        let Body { start, end } = Body::of(function, self.program);
        let (slots, body) = (self.load_field(Field::Slots), usize::from(slot) * size_of::<Body>());
        for (offset, op) in [(START, start), (END, end)] {
            let (to, from) = (word(slots, body + offset), op_number(op));
            self.emit(Instruction::Store { size: Size::Word, to, from });
        }
    }

    pub(super) fn load_word(&mut self, from: Address) -> Register {
        let to = self.scratch();
        self.emit(Instruction::Move { size: Size::Word, to, from: from.into() });
        to
    }

    fn branch_on_word(&mut self, left: Address, relation: Relation, op: OpIndex, to: Label) {
        let test = Test { size: Size::Word, left: left.into(), relation, right: op_number(op) };
        self.emit(Instruction::Branch { test, to });
    }
}
