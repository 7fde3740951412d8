//! Lowers structured loops, and the ops that end a straight run.

use std::mem;

use super::lowering::{Builder, Lowering};
use crate::abi::{Code, Op, Operand, OperandKind};
use crate::compiler::ir::{Compound, Extent, Position, Primitive, Statement};
use crate::program::{OpIndex, index};

/// After a loop that moves the pointer anyway, a larger offset than this is not carried on.
const SHORT_OFFSET: u32 = 48;

impl<B: Builder> Lowering<'_, B> {
    pub(super) fn control(&mut self, op: &Op, is_structured: bool) {
        let link = self.program.link(self.at.op);
        match op.code {
            Code::LOOP if is_structured => self.open_loop(op, link),
            Code::END if is_structured => self.close_loop(),
            Code::HALT => {
                self.account();
                self.halt();
            }
            Code::SET_SLOT => {
                self.account();
                self.primitive(Primitive::SetSlot { slot: index(op.target), function: link });
            }
            _ => self.unstructured(op, link),
        }
    }

    pub(super) fn halt(&mut self) {
        let end = self.program.end();
        self.push(Statement::Primitive(Position { op: end, ..self.at }, Primitive::Deoptimise));
    }

    fn open_loop(&mut self, op: &Op, end: OpIndex) {
        if let OperandKind::Cell(pointer) = op.left.kind()
            && self.wants_focus(pointer, end)
        {
            self.refocus(pointer);
        }
        let tested = self.variable(op.left).expect("the tested pointer is tied to the focus");
        self.account();
        if op.left != Operand::cell(self.at.focus) {
            self.touch(tested);
        }
        let head = Position { op: self.at.op + 1, ..self.at };
        self.outer.push(Compound::new(
            tested.into(),
            mem::take(&mut self.body),
            head,
            Some(end + 1),
        ));
        self.is_open = false;
    }

    /// Whether a loop should have the pointer that it tests in focus: if that is not tied to the
    /// present one throughout, or is soon moved.
    fn wants_focus(&self, pointer: u8, end: OpIndex) -> bool {
        let Some(all) = &self.outline.ties else { return false };
        let within = all.get(&(self.at.op + 1)).and_then(|it| it.distance(pointer, self.at.focus));
        let mut body = self.program.packed().range(self.at.op..end).take(64);
        within.and(self.offset_of(pointer)).is_none()
            || body.any(|op| op.code == Code::MOVE && index(op.target) == pointer)
    }

    fn close_loop(&mut self) {
        let mut compound = self.outer.pop().expect("a structured loop is open");
        self.refocus(compound.head.focus);
        self.account();
        self.shift_to(compound.head.offset);
        mem::swap(&mut compound.body, &mut self.body);
        self.builder.add_loop(compound, &mut self.body);
        let moves = match self.body.last() {
            Some(Statement::Loop(compound) | Statement::If(compound)) => {
                !compound.effects.is_balanced()
            }
            last => matches!(last, Some(Statement::Scan(_))),
        };
        self.is_open = matches!(self.body.last(), Some(Statement::Block(_)));
        if moves && Extent::at(self.at.offset).columns_out() > SHORT_OFFSET {
            self.catch_up();
        }
    }
}
