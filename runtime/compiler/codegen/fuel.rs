//! Counting steps and tallies.

use super::Generator;
use crate::compiler::backend::{
    Emit, Field, Instruction, Label, Operand, Operator, Register, Relation, Size,
};
use crate::compiler::ir::{Cost, Meter, Value};

impl Generator<'_> {
    /// Takes the steps from the fuel, or goes to the label of `too_little`, and then adds to the
    /// tallies. If there are `repeats`, each cost is a constant, to be multiplied by that long.
    pub(super) fn consume_fuel(
        &mut self,
        costs: &[Cost],
        repeats: Option<Register>,
        too_little: impl FnOnce(&mut Self) -> Label,
    ) {
        let steps = costs.iter().filter(|cost| cost.meter == Meter::Steps);
        if steps.clone().next().is_some() {
            let too_little = too_little(self);
            let total = self.total_or(steps, repeats, too_little);
            self.spend(total, too_little);
            self.unlock_operand(total);
        }
        let mut tallies = None;
        for cost in costs {
            let Meter::Tally(op) = cost.meter else { continue };
            let by = self.total([cost].into_iter(), repeats).expect("one cost has a total");
            let base = tallies.unwrap_or_else(|| self.load_field(Field::Tallies));
            self.update_long(*tallies.insert(base), op, false, by);
            self.unlock_operand(by);
        }
        tallies.into_iter().for_each(|base| self.registers.unlock(base));
    }

    /// Goes to a label if some costs may come to more than `room`. This is a statement by itself.
    pub(super) fn branch_if_more(&mut self, costs: &[Cost], room: Value, to: Label) {
        costs.iter().flat_map(|cost| &cost.factors).for_each(|&factor| self.demand(factor));
        self.demand(room);
        self.prepare(room, None);
        let total = self.total_or(costs.iter(), None, to);
        let held = self.hold_clean(room);
        self.branch_on_long(held, Relation::Below, total, to);
        self.release_operand(room);
        self.registers.settle();
    }

    /// As [`Self::total`], or goes to a label if that `wraps`. Only wide cells can make it.
    fn total_or<'c>(
        &mut self,
        costs: impl Iterator<Item = &'c Cost> + Clone,
        repeats: Option<Register>,
        wraps: Label,
    ) -> Operand {
        let most = costs.clone().map(|it| it.most(&self.graph)).fold(0, u64::saturating_add);
        if most <= Cost::MOST || repeats.is_some() {
            return self.total(costs, repeats).expect("a cost has a total");
        }
        costs.clone().flat_map(|cost| &cost.factors).for_each(|&it| self.prepare(it, None));
        let (sum, product, high) = (self.scratch(), self.scratch(), self.scratch());
        self.move_long(sum, Operand::Constant(0));
        for cost in costs {
            self.move_long(product, Operand::Constant(cost.times as i64));
            for &factor in &cost.factors {
                let register = self.hold_clean(factor);
                self.multiply_or(product, register, high, wraps);
                self.release(&[factor]);
            }
            self.compute_long(Operator::Add, sum, sum, product.into());
            self.branch_on_long(sum, Relation::Below, product.into(), wraps);
        }
        [product, high].into_iter().for_each(|it| self.registers.unlock(it));
        sum.into()
    }

    /// Takes an amount from the fuel, or leaves that as it is and goes to a label.
    pub(super) fn spend(&mut self, amount: Operand, too_little: Label) {
        let (refund, size, fuel) = (self.label(), Size::Long, Register::FUEL);
        self.emit(Instruction::Spend { amount, to: refund });
        self.cold.extend([
            Instruction::Bind(refund),
            Instruction::Compute {
                size,
                operator: Operator::Add,
                to: fuel,
                left: fuel,
                right: amount,
            },
            Instruction::Jump(too_little),
        ]);
    }

    /// What costs come to, as a constant or in a locked register; nothing if there are none.
    fn total<'c>(
        &mut self,
        costs: impl Iterator<Item = &'c Cost>,
        repeats: Option<Register>,
    ) -> Option<Operand> {
        let mut costs = Vec::from_iter(costs);
        costs.iter().flat_map(|cost| &cost.factors).for_each(|&it| self.prepare(it, None));
        costs.sort_by_key(|cost| (cost.times, cost.factors.len()));
        let is_like = |one: &&Cost, other: &&Cost| {
            one.times == other.times && [one, other].iter().all(|it| it.factors.len() == 1)
        };
        let most = costs.iter().map(|it| it.most(&self.graph)).fold(0, u64::saturating_add);
        let fits_a_word = repeats.is_none() && most <= i32::MAX as u64;
        let (mut sum, mut constant) = (None, 0);
        for like in costs.chunk_by(is_like) {
            if let (Some(sum), [cost], true) = (sum, like, fits_a_word)
                && let [factor] = cost.factors[..]
            {
                let (value, times) = (self.hold_clean(factor), cost.times as i32);
                self.emit(Instruction::MultiplyAdd { to: sum, base: sum, value, factor: times });
                self.release(&[factor]);
                continue;
            }
            let Some(product) = self.product(like, repeats) else {
                constant += like[0].times as i64;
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

    /// One cost in a locked register, unless it is a constant; or several, which have one factor
    /// each and the same coefficient, and so need one multiplication.
    fn product(&mut self, like: &[&Cost], repeats: Option<Register>) -> Option<Register> {
        let times = Operand::Constant(like[0].times as i64);
        let factors = Vec::from_iter(like.iter().flat_map(|cost| cost.factors.iter().copied()));
        let operator = if like.len() > 1 { Operator::Add } else { Operator::Multiply };
        if factors.is_empty() && repeats.is_none() {
            return None;
        }
        let product = self.scratch();
        let mut so_far = repeats.unwrap_or_else(|| self.hold_clean(factors[0]));
        let mut held = factors.first().copied();
        for &factor in factors.iter().skip(1) {
            let register = self.hold_clean(factor);
            self.compute_long(operator, product, so_far, register.into());
            self.release(held.take().as_slice());
            self.release(&[factor]);
            so_far = product;
        }
        if so_far != product || like[0].times != 1 {
            self.compute_long(Operator::Multiply, product, so_far, times);
        }
        self.release(held.as_slice());
        Some(product)
    }

    fn unlock_operand(&mut self, operand: Operand) {
        if let Operand::Register(register) = operand {
            self.registers.unlock(register);
        }
    }
}
