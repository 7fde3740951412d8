//! Hoists the fuel check out of a strided loop. Its iterations only sum the factors of their costs, and
//! it pays once, at the end.
//!
//! A bounded loop cannot have more iterations than the line has cells, so one test beforehand shows
//! whether the fuel is sure to last. If it is not, the loop that pays as it goes is taken.

use super::{Fallback, Generator};
use crate::compiler::Level;
use crate::compiler::backend::{
    Emit, Field, Instruction, Label, Operand, Operator, Register, Relation,
};
use crate::compiler::ir::{Block, Compound, Cost, Meter, Offset, Strided, Value, Variable};

/// The most steps for each cell passed. Times the cells of any line, this fits a long.
const MOST_STEPS_PER_CELL: u64 = 1 << 16;
/// The heaviest iteration that is worth having twice.
const MOST_WEIGHT: u32 = 80;

/// What is known of a loop's costs.
struct Summary {
    stride: Offset,
    /// The factors of its costs, each once.
    factors: Vec<Value>,
    /// The most steps that an iteration takes, and that it takes for each cell that it passes.
    most_steps: u64,
    steps_per_cell: u64,
}

impl Generator<'_> {
    /// Repeats an `iteration` of a loop that has been entered, and goes to `end` once `test` is
    /// zero. If the fuel may run out, or a guard fails, it leaves the rest to the code that follows.
    pub(super) fn hoist_fuel_check(
        &mut self,
        compound: &Compound,
        iteration: &Block,
        test: Value,
        end: Label,
    ) {
        let Some(summary) = self.summarise(compound, iteration) else { return };
        let (again, pay, refused) = (self.label(), self.label(), self.label());
        let most = self.load_field(Field::Length);
        self.compute_long(Operator::Multiply, most, most, constant(summary.steps_per_cell));
        self.compute_long(Operator::Add, most, most, constant(summary.most_steps));
        self.branch_on_long(Register::FUEL, Relation::Below, most.into(), refused);
        self.registers.settle();

        let start = self.reserve(Register::POINTER.into());
        self.sums =
            Vec::from_iter(summary.factors.iter().map(|&it| (it, self.reserve(constant(0)))));
        let once = |&factor| Cost { factors: [factor].into(), ..Cost::fixed(Meter::Steps, 1) };
        let mut unpaid = iteration.clone();
        unpaid.costs = summary.factors.iter().map(once).collect();

        let outer = self.fallback.replace(Fallback { label: pay, is_used: false });
        self.emit(Instruction::Align);
        self.bind(again);
        self.registers.forget();
        self.strided_iteration(&unpaid, summary.stride);
        self.branch(test, false, again);
        self.fallback = outer;

        self.bind(pay);
        self.registers.forget();
        let sums = std::mem::take(&mut self.sums);
        let iterations = self.count_iterations(start, self.bytes(summary.stride));
        for cost in &iteration.costs {
            let sum = sums.iter().find(|it| cost.factors[..] == [it.0]);
            self.pay(cost, sum.map_or(iterations, |it| it.1));
        }
        for register in sums.into_iter().map(|it| it.1).chain([start]) {
            self.registers.slot(register).pinned = None;
        }
        self.registers.forget();
        self.branch(test, true, end);
        self.bind(refused);
        self.registers.forget();
    }

    /// Nothing unless the check can be hoisted, and the loop would gain by that.
    fn summarise(&self, compound: &Compound, iteration: &Block) -> Option<Summary> {
        iteration.costs.first()?;
        let stride =
            Strided::of(compound).filter(|it| it.is_bounded() && compound.lanes.is_none())?.stride;
        let (mut factors, mut most_steps, mut has_tallies) = (Vec::new(), 0, false);
        for cost in &iteration.costs {
            let largest = match cost.factors[..] {
                [] => 1,
                [factor] => self.graph.largest(factor),
                _ => return None,
            };
            match cost.meter {
                Meter::Steps => {
                    most_steps = cost.times.saturating_mul(largest).saturating_add(most_steps)
                }
                Meter::Tally(_) => has_tallies = true,
                Meter::Excursion(..) | Meter::Overwrite(_) => return None,
            }
            factors.extend(cost.factors.first().filter(|it| !factors.contains(*it)));
        }
        let steps_per_cell = most_steps.div_ceil(stride.as_columns()?.unsigned_abs().into());
        let room = self.spare_temporaries().count().min(self.registers.room_for_pins());
        let fits = factors.len() < room && steps_per_cell <= MOST_STEPS_PER_CELL;
        // In bytecode a product and its test are one step, as a sum is.
        let gains = has_tallies || !factors.is_empty() && self.assembler.is_native();
        let is_worthy = self.plan.level == Level::O2 && iteration.weight() <= MOST_WEIGHT;
        (fits && gains && is_worthy).then_some(Summary {
            stride,
            factors,
            most_steps,
            steps_per_cell,
        })
    }

    fn spare_temporaries(&self) -> impl Iterator<Item = Variable> {
        let temporaries = (0..Variable::TEMPORARIES).map(Variable::temporary);
        temporaries.filter(|&it| self.registers.pin_of(it).is_none())
    }

    /// A register that keeps a long across the iterations.
    fn reserve(&mut self, from: Operand) -> Register {
        let name = self.spare_temporaries().next().expect("the summary leaves room");
        let to = self.pin_afresh(name);
        self.move_long(to, from);
        to
    }

    /// What an iteration does in place of paying.
    pub(super) fn add_to_sums(&mut self) {
        for (factor, sum) in self.sums.clone() {
            self.prepare(factor, None);
            let held = self.hold_clean(factor);
            self.compute_long(Operator::Add, sum, sum, held.into());
            self.release(&[factor]);
        }
    }

    /// Pays a cost whose factor has come to `count`.
    fn pay(&mut self, cost: &Cost, count: Register) {
        let product = self.scratch();
        let amount = if cost.times == 1 { count } else { product };
        if cost.times != 1 {
            self.compute_long(Operator::Multiply, product, count, constant(cost.times));
        }
        if let Meter::Tally(op) = cost.meter {
            let tallies = self.load_field(Field::Tallies);
            self.update_long(tallies, op, false, amount.into());
            self.registers.unlock(tallies);
        } else {
            self.compute_long(Operator::Subtract, Register::FUEL, Register::FUEL, amount.into());
        }
        self.registers.unlock(product);
    }
}

fn constant(number: u64) -> Operand {
    Operand::Constant(number as i64)
}
