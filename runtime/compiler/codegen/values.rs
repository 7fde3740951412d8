//! Computes values into registers.
//!
//! A statement first *demands* every value that it will use, which counts the uses. Then it *takes*
//! each: that computes the value if this is its first use, and frees its register after the last.

use super::Generator;
use super::forms::{Comparison, Form};
use crate::compiler::backend::{
    Emit, Field, Instruction, Label, Operand, Operator, Register, Size, Test,
};
use crate::compiler::ir::Value;

impl Generator<'_> {
    pub(super) fn demand(&mut self, value: Value) {
        if value.as_constant().is_none() {
            let demand = self.registers.demands.entry(value).or_default();
            demand.uses += 1;
            if demand.uses > 1 {
                return;
            }
            if value.as_variable().is_some() {
                if let Some(register) = self.registers.holding(value) {
                    self.registers.slot(register).is_in_demand = true;
                }
            } else {
                Form::of(value, &mut self.graph)
                    .inputs()
                    .into_iter()
                    .for_each(|it| self.demand(it));
            }
        }
    }

    /// Demands what [`Self::test`] will take.
    pub(super) fn demand_test(&mut self, value: Value) -> Comparison {
        let comparison = Comparison::of(value, &self.graph);
        self.demand(comparison.left);
        self.demand(comparison.right);
        comparison
    }

    /// Computes a value, unless that has been done or it is only to be loaded. Nothing stays
    /// locked.
    pub(super) fn prepare(&mut self, value: Value, preferred: Option<Register>) {
        let is_simple = value.as_constant().is_some() || value.as_variable().is_some();
        if is_simple || self.registers.holding(value).is_some() || self.spill_of(value).is_some() {
            return;
        }
        let form = Form::of(value, &mut self.graph);
        let mut inputs = form.inputs();
        // The heaviest first, so that the others do not take up registers meanwhile.
        inputs.sort_by_key(|&input| std::cmp::Reverse(self.graph.weight(input)));
        inputs.into_iter().for_each(|input| self.prepare(input, None));
        let (register, is_clean) = self.apply(form, preferred);
        let slot = self.registers.slot(register);
        (slot.value, slot.is_clean) = (Some(value), is_clean);
        (slot.is_locked, slot.is_in_demand) = (false, true);
    }

    fn spill_of(&self, value: Value) -> Option<u16> {
        self.registers.demands.get(&value)?.spill
    }

    /// A locked register that holds a value, which has been prepared.
    pub(super) fn hold(&mut self, value: Value) -> Register {
        if let Some(register) = self.registers.holding(value) {
            self.registers.lock(register);
            return register;
        }
        let (from, mirrors) = match (self.spill_of(value), Form::of(value, &mut self.graph)) {
            (Some(index), _) => (Field::Spill(index).address().into(), None),
            (_, Form::Load(variable)) => (self.address(variable).into(), Some(variable)),
            (_, Form::Constant(number)) => (Operand::Constant(number as i64), None),
            _ => unreachable!("the value has been prepared"),
        };
        let to = self.scratch();
        self.emit(Instruction::Move { size: self.size, to, from });
        if let Some(variable) = mirrors {
            self.registers.overwrite(variable);
        }
        let is_in_demand = self.registers.demands.contains_key(&value);
        let slot = self.registers.slot(to);
        (slot.value, slot.mirrors) = (Some(value), mirrors);
        (slot.is_clean, slot.is_in_demand) = (true, is_in_demand);
        to
    }

    /// Like [`Self::hold`], with the bits above the cell's cleared.
    pub(super) fn hold_clean(&mut self, value: Value) -> Register {
        let to = self.hold(value);
        if !std::mem::replace(&mut self.registers.slot(to).is_clean, true) && self.size < Size::Word
        {
            self.emit(Instruction::Move { size: self.size, to, from: to.into() });
        }
        to
    }

    /// A constant as it is, or else a locked register.
    pub(super) fn operand(&mut self, value: Value) -> Operand {
        match value.as_constant() {
            Some(number) => Operand::Constant(self.graph.signed(number)),
            None => self.hold(value).into(),
        }
    }

    pub(super) fn release_operand(&mut self, value: Value) {
        if value.as_constant().is_none() {
            self.release(&[value]);
        }
    }

    /// Counts one use of each value, and unlocks them. Their registers keep them for one
    /// instruction.
    pub(super) fn release(&mut self, values: &[Value]) {
        for value in values {
            let uses_left = self.registers.demands.get_mut(value).map(|demand| {
                demand.uses -= 1;
                demand.uses
            });
            if uses_left == Some(0) {
                self.registers.demands.remove(value);
            }
            if let Some(register) = self.registers.holding(*value) {
                let slot = self.registers.slot(register);
                (slot.is_locked, slot.is_in_demand) = (false, uses_left > Some(0));
            }
        }
    }

    /// Emits the instructions of a form whose inputs are prepared. Says where the result is, and
    /// whether it is clean.
    fn apply(&mut self, form: Form, preferred: Option<Register>) -> (Register, bool) {
        let result = |this: &mut Self| {
            this.release(&form.inputs());
            this.destination(preferred)
        };
        match form {
            Form::Constant(_) | Form::Load(_) => unreachable!("these are held, not computed"),
            Form::Wrapping(operator, left, right) => {
                let (left, right, to) = (self.hold(left), self.operand(right), result(self));
                self.compute_cell(operator, to, left, right);
                (to, false)
            }
            Form::Exact(operator, left, right) => {
                let left = self.hold_clean(left);
                let right = match operator {
                    Operator::ShiftRight => Operand::Constant(right.constant as i64),
                    _ => self.hold_clean(right).into(),
                };
                let to = result(self);
                self.compute_cell(operator, to, left, right);
                (to, true)
            }
            Form::MultiplyHigh(left, right) => {
                let (left, right, to) =
                    (self.hold_clean(left), self.hold_clean(right), result(self));
                let bits = Operand::Constant(self.graph.width.bits().into());
                if self.size == Size::Long {
                    self.compute_long(Operator::MultiplyHigh, to, left, right.into());
                } else {
                    self.compute_long(Operator::Multiply, to, left, right.into());
                    self.compute_long(Operator::ShiftRight, to, to, bits);
                }
                (to, true)
            }
            Form::MultiplyAdd(base, value, factor) => {
                let (base, value, to) = (self.hold(base), self.hold(value), result(self));
                self.emit(Instruction::MultiplyAdd { to, base, value, factor });
                (to, false)
            }
            Form::Flag(comparison) => {
                let (test, to) = (self.compare(comparison), result(self));
                self.emit(Instruction::Flag { to, test });
                (to, true)
            }
            Form::Select(comparison, then, otherwise) => {
                let (then, otherwise) = (self.hold(then), self.hold(otherwise));
                let (test, to) = (self.compare(comparison), result(self));
                self.emit(Instruction::Select { to, test, then, otherwise });
                (to, false)
            }
        }
    }

    /// A variable that is wanted only here is compared where it lies.
    fn compare(&mut self, Comparison { left, relation, right }: Comparison) -> Test {
        let right = self.operand(right);
        let demand = self.registers.demands[&left];
        let stays =
            demand.uses == 1 && demand.spill.is_none() && self.registers.holding(left).is_none();
        let left = match left.as_variable() {
            Some(variable) if stays => self.address(variable).into(),
            _ => self.hold(left).into(),
        };
        Test { size: self.size, left, relation, right }
    }

    /// Takes a comparison that was demanded. The test is good for the next instruction or two.
    pub(super) fn test(&mut self, comparison: Comparison) -> Test {
        self.prepare(comparison.left, None);
        self.prepare(comparison.right, None);
        let test = self.compare(comparison);
        self.release(&[comparison.left, comparison.right]);
        test
    }

    /// As a statement of its own: goes to a label if `value` is zero, or if it is not.
    pub(super) fn branch(&mut self, value: Value, if_zero: bool, to: Label) {
        match self.graph.truth(value).0.as_constant() {
            Some(number) if (number == 0) == if_zero => self.jump(to),
            Some(_) => {}
            None => {
                let comparison = self.demand_test(value);
                let test = self.test(comparison);
                self.emit(Instruction::Branch { test: if if_zero { !test } else { test }, to });
                self.registers.settle();
            }
        }
    }
}
