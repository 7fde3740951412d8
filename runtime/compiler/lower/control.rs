//! Lowers brackets, jumps and calls.

use std::mem;

use super::data::Input;
use super::{Builder, Lowering};
use crate::abi::{Code, Op, Operand, OperandKind};
use crate::compiler::ir::{Callee, Compound, Extent, Offset, Position, Statement, Value};
use crate::program::OpIndex;
use crate::program::index;

/// After a loop that moves the pointer anyway, a larger offset than this is not carried on.
const SHORT_OFFSET: u32 = 48;

impl<B: Builder> Lowering<'_, B> {
    pub(super) fn control(&mut self, op: &Op) {
        let here = self.at.op;
        let link = self.program.links()[here as usize];
        match op.code {
            Code::LOOP if self.structured[here as usize] => self.open_loop(op, link),
            Code::END if self.structured[here as usize] => self.close_loop(op),
            Code::HALT => {
                self.account(op);
                self.halt();
            }
            Code::SET_SLOT => {
                self.account(op);
                self.push(Statement::SetSlot { slot: index(op.target), function: link });
            }
            _ => self.unstructured(op, link),
        }
    }

    pub(super) fn halt(&mut self) {
        let end = self.program.ops().len() as OpIndex;
        self.push(Statement::Deoptimise(Position { op: end, ..self.at }));
    }

    fn open_loop(&mut self, op: &Op, end: OpIndex) {
        if let OperandKind::Cell(pointer) = op.left.kind()
            && self.wants_focus(pointer, end)
        {
            self.refocus(pointer);
        }
        let tested = self.variable(op.left).expect("the tested pointer is tied to the focus");
        self.account(op);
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
        let Some(all) = &self.all_ties else { return false };
        let within = all.get(&(self.at.op + 1)).and_then(|it| it.distance(pointer, self.at.focus));
        let mut body = self.program.ops()[self.at.op as usize..end as usize].iter().take(64);
        within.and(self.offset_of(pointer)).is_none()
            || body.any(|op| op.code == Code::MOVE && index(op.target) == pointer)
    }

    fn close_loop(&mut self, op: &Op) {
        let mut compound = self.outer.pop().expect("a structured loop is open");
        self.refocus(compound.head.focus);
        self.account(op);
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

    /// Lowers an op that jumps or is jumped to. All such meet with the same pointer in focus, at
    /// offset 0, and well within the line.
    fn unstructured(&mut self, op: &Op, link: OpIndex) {
        let here = self.at.op;
        let is_call = op.code == Code::CALL || op.code == Code::CALL_SLOT;
        let is_jump = (Code::LOOP.0..=Code::JUMP_UNLESS_ZERO.0).contains(&op.code.0)
            && op.code != Code::LABEL;
        self.refocus(self.home);
        self.shift_to(Offset::ZERO);
        self.check(is_call || is_jump && link <= here);
        let test = is_jump.then(|| self.test(op));
        self.account(op);
        if let Some(test) = test {
            let unwinds = self.has_calls && self.bodies.is_outside(link);
            self.push(Statement::Goto { test, past: link, unwinds });
        }
        match op.code {
            Code::JUMP | Code::JUMP_IF_ZERO | Code::JUMP_UNLESS_ZERO => return,
            Code::RETURN => {
                self.bodies.close();
                if self.has_calls {
                    self.push(Statement::Return { function: link });
                }
                return;
            }
            Code::FUNCTION => self.bodies.open(here, self.program.links()),
            Code::CALL => {
                self.push(Statement::Call { at: self.at, callee: Callee::Function(link) })
            }
            Code::CALL_SLOT => {
                self.push(Statement::Call { at: self.at, callee: Callee::Slot(index(op.left)) });
            }
            _ => {}
        }
        self.push(Statement::Label(Position { op: here + 1, ..self.at }));
    }

    /// The value that is not zero if a jump is taken.
    fn test(&mut self, op: &Op) -> Value {
        let value = match self.fetch(op, op.left, 0) {
            Input::Number(number) => self.builder.graph().constant(number),
            Input::Variable(variable) => {
                self.touch(variable);
                variable.into()
            }
        };
        match op.code {
            Code::END | Code::JUMP_UNLESS_ZERO => value,
            _ => self.builder.graph().not(value),
        }
    }
}
