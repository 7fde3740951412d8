//! Counting steps and tallies.

use super::Generator;
use crate::compiler::backend::{
    Address, Field, Instruction, Label, Operand, Operator, Register, Relation, Size, Test,
};
use crate::compiler::ir::{Cost, Meter};

impl Generator<'_> {
    /// Takes the steps from the fuel, or goes to the label of `too_little`, and then adds to the
    /// tallies. Each cost is multiplied by the long in `repeats`, if there is one.
    pub(super) fn consume_fuel(
        &mut self,
        costs: &[Cost],
        repeats: Option<Register>,
        too_little: impl FnOnce(&mut Self) -> Label,
    ) {
        let steps = costs.iter().filter(|cost| cost.meter == Meter::Steps);
        if let Some(total) = self.total(steps, repeats) {
            let (left, to) = (Register::FUEL.into(), too_little(self));
            let test = Test { size: Size::Long, left, relation: Relation::Below, right: total };
            self.emit(Instruction::Branch { test, to });
            self.compute_long(Operator::Subtract, Register::FUEL, Register::FUEL, total);
            self.unlock_operand(total);
        }
        let mut tallies = None;
        for cost in costs {
            let Meter::Tally(op) = cost.meter else { continue };
            let by = self.total([cost].into_iter(), repeats).expect("one cost has a total");
            let base = tallies.unwrap_or_else(|| self.load_field(Field::Tallies));
            let to = Address { base: *tallies.insert(base), offset: 8 * op as i32 };
            self.emit(Instruction::Update { size: Size::Long, subtract: false, to, by });
            self.unlock_operand(by);
        }
        tallies.into_iter().for_each(|base| self.registers.unlock(base));
    }

    /// What costs come to, as a constant or in a locked register; nothing if there are none.
    fn total<'c>(
        &mut self,
        costs: impl Iterator<Item = &'c Cost> + Clone,
        repeats: Option<Register>,
    ) -> Option<Operand> {
        costs.clone().flat_map(|cost| &cost.factors).for_each(|&it| self.prepare(it, None));
        let (mut sum, mut constant) = (None, 0);
        for cost in costs {
            let Some(product) = self.product(cost, repeats) else {
                constant += cost.times as i64;
                continue;
            };
            if let Some(sum) = sum {
                self.compute_long(Operator::Add, sum, sum, product.into());
                self.registers.unlock(product);
            }
            sum.get_or_insert(product);
        }
        match (sum, constant) {
            (None, 0) => return None,
            (None, _) => return Some(Operand::Constant(constant)),
            (Some(_), 0) => {}
            (Some(sum), _) => {
                self.compute_long(Operator::Add, sum, sum, Operand::Constant(constant))
            }
        }
        sum.map(Operand::Register)
    }

    /// A cost in a locked register, unless it is a constant.
    fn product(&mut self, cost: &Cost, repeats: Option<Register>) -> Option<Register> {
        if cost.factors.is_empty() && repeats.is_none() {
            return None;
        }
        let (product, mut so_far) = (self.scratch(), Operand::Constant(cost.times as i64));
        if let Some(repeats) = repeats {
            self.compute_long(Operator::Multiply, product, repeats, so_far);
            so_far = product.into();
        }
        for &factor in &cost.factors {
            let register = self.hold_clean(factor);
            self.compute_long(Operator::Multiply, product, register, so_far);
            self.release(&[factor]);
            so_far = product.into();
        }
        Some(product)
    }

    fn unlock_operand(&mut self, operand: Operand) {
        if let Operand::Register(register) = operand {
            self.registers.unlock(register);
        }
    }
}
