//! Lowers the ops that read and write cells and registers.

use super::arithmetic;
use super::lowering::{Builder, Lowering};
use crate::abi::{Code, Op, Operand, OperandKind, Role};
use crate::compiler::Level;
use crate::compiler::instruments;
use crate::compiler::ir::{Guard, Primitive, Value, Variable};
use crate::program::{amount, index};

/// An operand, once anything that it needs has been fetched.
#[derive(Clone, Copy)]
pub(super) enum Input {
    Number(u64),
    Variable(Variable),
}

impl<B: Builder> Lowering<'_, B> {
    /// The variable that an operand is, unless it is a cell whose offset is not known.
    #[inline]
    pub(super) fn variable(&self, operand: Operand) -> Option<Variable> {
        match operand.kind() {
            OperandKind::Cell(pointer) => self.offset_of(pointer).map(Variable::Cell),
            OperandKind::Register(register) => Some(Variable::Register(register)),
            _ => None,
        }
    }

    #[inline]
    fn is_distant(&self, operand: Operand) -> bool {
        matches!(operand.kind(), OperandKind::Cell(pointer) if self.offset_of(pointer).is_none())
    }

    /// A cell whose offset is not known goes into the temporary for this `slot` of the op.
    #[inline]
    pub(super) fn fetch(&mut self, op: &Op, operand: Operand, slot: u8) -> Input {
        if self.is_distant(operand) {
            self.primitive(Primitive::Fetch {
                pointer: index(operand),
                into: Variable::temporary(slot),
            });
            return Input::Variable(Variable::temporary(slot));
        }
        let number = if operand == Operand::CONSTANT { op.value as u64 } else { 0 };
        self.variable(operand).map_or(Input::Number(number), Input::Variable)
    }

    /// An input's value, in terms of the variables before the open block.
    #[inline]
    fn value(&mut self, input: Input) -> Value {
        match input {
            Input::Number(number) => self.block().1.constant(number),
            Input::Variable(variable) => self.touch(variable).get(variable),
        }
    }

    /// Starts on an op, in a block that has room for what it can make of its inputs.
    fn account_and_read<const N: usize>(&mut self, inputs: [Input; N]) -> [Value; N] {
        let values = inputs.map(|input| self.value(input));
        let (block, graph) = self.block();
        self.is_open = !block.is_full(values.iter().map(|&value| graph.weight(value) + 1).sum());
        self.account();
        inputs.map(|input| self.value(input))
    }

    /// The open block, whose extent is made to hold a variable that it uses.
    #[inline]
    pub(super) fn touch(&mut self, variable: Variable) -> &mut crate::compiler::ir::Block {
        let block = self.block().0;
        instruments::visit(variable, block);
        block
    }

    /// Notes, for a watchpoint, that the op being lowered changes a variable, perhaps by adding.
    #[inline]
    fn note_change(&mut self, variable: Variable, added: Option<i64>) {
        let (instruments, at) = (self.instruments, self.at.op);
        let (block, graph) = self.block();
        instruments.watch(at, variable, added, block, graph);
    }

    pub(super) fn compute(&mut self, op: &Op) {
        let (is_counter, is_checked) = (op.can_repeat(), self.program.rules().checks(op));
        if let Some(variable) = self.variable(op.target).filter(|_| is_counter && !is_checked) {
            self.account();
            self.note_change(variable, Some(amount(op)));
            let old = self.touch(variable).get(variable);
            let (block, graph) = self.block();
            return block.set(variable, graph.offset(old, amount(op) as u64), graph);
        }
        let is_plain = op.code == Code::ADD || op.code == Code::SUBTRACT;
        if self.plan.level == Level::O0 && !is_plain
            || is_checked && (!is_plain || op.left == Operand::CONSTANT)
            || self.plan.watchpoint.is_some()
                && (self.is_distant(op.target) || self.is_distant(op.extra))
        {
            return self.interpret();
        }
        let has_carry = op.code.row().is_some_and(|row| row.operands[3] == Role::Carry);
        let carry = if has_carry { op.extra } else { Operand::NONE };
        let inputs = [(op.left, 0), (op.right, 1), (carry, 2)].map(|it| self.fetch(op, it.0, it.1));
        let mut inputs = self.account_and_read(inputs);
        let instruments = self.instruments;
        let (block, graph) = self.block();
        instruments.check_overflow(op, [inputs[0], inputs[1]], block, graph);
        if is_counter {
            inputs[1] = graph.scale(inputs[1], op.repeat.into());
        }
        if op.code == Code::DIVIDE || op.code == Code::REMAINDER {
            block.add_guard(Guard::fault(graph.not(inputs[1]), Value::ZERO), graph);
        }
        let [target, extra] = arithmetic::compute(op.code, inputs, graph);
        self.assign([(op.extra, extra), (op.target, target)]);
    }

    /// Writes `extra` and then `target`. Once one cell goes through its pointer, so does a later
    /// one, since the two may be the same cell.
    fn assign(&mut self, results: [(Operand, Value); 2]) {
        let mut puts = smallvec::SmallVec::<[_; 2]>::new();
        for (slot, (operand, value)) in (2..).zip(results) {
            let variable = match (operand.kind(), self.variable(operand)) {
                (OperandKind::None, _) => continue,
                (OperandKind::Cell(pointer), near) if near.is_none() || !puts.is_empty() => {
                    puts.push((pointer, Variable::temporary(slot)));
                    Variable::temporary(slot)
                }
                (_, variable) => variable.expect("the verifier admits no other result"),
            };
            self.note_change(variable, None);
            self.touch(variable);
            let (block, graph) = self.block();
            block.set(variable, value, graph);
        }
        for (pointer, from) in puts {
            if pointer == self.at.focus {
                self.primitive(Primitive::Point { pointer, offset: self.at.offset });
            }
            self.primitive(Primitive::Put { pointer, from });
        }
    }

    pub(super) fn read(&mut self, op: &Op) {
        if self.outline.ties.is_some() && self.is_distant(op.target) {
            self.refocus(index(op.target));
        }
        let Some(into) = self.variable(op.target) else { return self.interpret() };
        self.account();
        self.note_change(into, None);
        self.touch(into);
        self.primitive(Primitive::Read { into });
    }

    pub(super) fn write(&mut self, op: &Op) {
        let input = self.fetch(op, op.left, 0);
        let [value] = self.account_and_read([input]);
        let (block, graph) = self.block();
        block.print(value, graph);
    }
}
