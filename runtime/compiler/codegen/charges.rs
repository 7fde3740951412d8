//! Counting steps and tallies.

use super::Generator;
use super::block::Bail;
use crate::compiler::backend::{
    Address, Field, Instruction, Operand, Operator, Register, Relation, Size, Test,
};
use crate::compiler::ir::{Charge, Meter};

impl Generator<'_> {
    /// Takes the steps from the fuel, or hands over if there are too few, and then adds to the
    /// tallies. Each charge is multiplied by the long in `repeats`, if there is one.
    pub(super) fn charge(
        &mut self,
        charges: &[Charge],
        repeats: Option<Register>,
        bail: &mut Bail,
    ) {
        let steps = charges.iter().filter(|charge| charge.meter == Meter::Steps);
        if let Some(total) = self.total(steps, repeats) {
            let (left, to) = (Register::FUEL.into(), self.bail(bail));
            let test = Test { size: Size::Long, left, relation: Relation::Below, right: total };
            self.emit(Instruction::Branch { test, to });
            self.compute_long(Operator::Subtract, Register::FUEL, Register::FUEL, total);
            self.unlock_operand(total);
        }
        let mut tallies = None;
        for charge in charges {
            let Meter::Tally(op) = charge.meter else { continue };
            let by = self.total([charge].into_iter(), repeats).expect("one charge has a total");
            let base = tallies.unwrap_or_else(|| self.load_field(Field::Tallies));
            let to = Address { base: *tallies.insert(base), offset: 8 * op as i32 };
            self.emit(Instruction::Update { size: Size::Long, subtract: false, to, by });
            self.unlock_operand(by);
        }
        tallies.into_iter().for_each(|base| self.registers.unlock(base));
    }

    /// What charges come to, as a constant or in a locked register; nothing if there are none.
    fn total<'c>(
        &mut self,
        charges: impl Iterator<Item = &'c Charge> + Clone,
        repeats: Option<Register>,
    ) -> Option<Operand> {
        charges.clone().flat_map(|charge| &charge.factors).for_each(|&it| self.prepare(it, None));
        let (mut sum, mut constant) = (None, 0);
        for charge in charges {
            let Some(product) = self.product(charge, repeats) else {
                constant += charge.times as i64;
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

    /// A charge in a locked register, unless it is a constant.
    fn product(&mut self, charge: &Charge, repeats: Option<Register>) -> Option<Register> {
        if charge.factors.is_empty() && repeats.is_none() {
            return None;
        }
        let (product, mut so_far) = (self.scratch(), Operand::Constant(charge.times as i64));
        if let Some(repeats) = repeats {
            self.compute_long(Operator::Multiply, product, repeats, so_far);
            so_far = product.into();
        }
        for &factor in &charge.factors {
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
