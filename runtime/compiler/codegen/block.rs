//! A block: first everything that could deoptimise, then its costs, its output and its stores.

use smallvec::SmallVec;

use super::{Generator, Reason};
use crate::compiler::backend::{Emit, Instruction, Operand, Register};
use crate::compiler::ir::{Block, Value, Variable};

#[derive(Clone, Copy)]
enum Store {
    Whole(Value),
    /// An amount to add to memory, or to subtract.
    InPlace(Value, bool),
}

impl Generator<'_> {
    pub(super) fn block(&mut self, block: &Block, tested_next: Option<Variable>) {
        self.mark(Some(block.start.op));
        if self.plan.watchpoint.is_some() {
            self.watch(block);
        }
        if !block.prints.is_empty() {
            self.make_room_for_output(block.start);
        }
        let guards = self.demand_guards(block);
        let counted = block.costs.iter().filter(|cost| cost.meter.cell().is_none());
        let factors = counted.flat_map(|cost| &cost.factors);
        factors.chain(&block.prints).for_each(|&value| self.demand(value));
        let stores = self.demand_stores(block, tested_next);

        self.guard(block, guards);
        if self.sums.is_empty() {
            self.consume_fuel(&block.costs, None, |it| it.deoptimise(block.start, Reason::Fuel));
        } else {
            self.add_to_sums();
        }
        self.print(&block.prints);
        for (variable, store) in stores {
            match (store, self.registers.pin_of(variable)) {
                (Store::Whole(value), Some(pin)) => self.store_pinned(pin, value),
                (Store::Whole(value), None) => self.store(variable, value, None),
                (Store::InPlace(by, subtract), _) => self.store(variable, by, Some(subtract)),
            }
        }
    }

    /// Chooses how to make each store, and in what order: those that read others before those that
    /// do not, and last the one whose flags a branch can use.
    fn demand_stores(
        &mut self,
        block: &Block,
        tested_next: Option<Variable>,
    ) -> SmallVec<[(Variable, Store); 8]> {
        let mut stores: SmallVec<[_; 8]> = block.stores[..].into();
        let is_read_by_others = |variable: Variable| {
            let mut others =
                block.stores.iter().filter(|it| it.0 != variable && it.0.is_temporary());
            others.any(|other| self.graph.mentions(other.1, &mut |it| it == variable))
        };
        let rank = |&(variable, value): &(Variable, Value)| match value.as_constant() {
            Some(_) => 1,
            // A temporary that carries a value to the next iteration is stored after every use of
            // the value that it brought from the last.
            None if variable.is_temporary() => 4 + u8::from(is_read_by_others(variable)),
            None if value.base != Value::from(variable).base => 0,
            None => 2 + u8::from(Some(variable) == tested_next),
        };
        stores.sort_by_key(rank);
        let mut choose = |(variable, value)| {
            let store = self.in_place(variable, value).unwrap_or(Store::Whole(value));
            let (Store::Whole(input) | Store::InPlace(input, _)) = store;
            self.demand(input);
            (variable, store)
        };
        stores.into_iter().map(&mut choose).collect()
    }

    fn in_place(&mut self, variable: Variable, value: Value) -> Option<Store> {
        let old = Value::from(variable);
        value.as_constant().is_none().then_some(())?;
        let is_at_hand = |it| self.registers.demands.contains_key(&it);
        if !self.graph.terms(value).contains(&(old.base, 1))
            || self.registers.holding(old).is_some()
            || is_at_hand(old)
            || is_at_hand(value)
        {
            return None;
        }
        let by = self.graph.subtract(value, old);
        let terms = self.graph.terms(by);
        let subtract = !terms.is_empty() && terms.iter().all(|term| self.graph.signed(term.1) < 0);
        Some(Store::InPlace(if subtract { self.graph.subtract(old, value) } else { by }, subtract))
    }

    /// Stores a value; or adds or subtracts it, if `subtract` says which.
    fn store(&mut self, variable: Variable, value: Value, subtract: Option<bool>) {
        self.prepare(value, None);
        let from = self.operand(value);
        if self.registers.demands.contains_key(&variable.into()) {
            let old = self.hold(variable.into());
            self.registers.unlock(old);
        }
        self.release_operand(value);
        self.registers.overwrite(variable);
        let (size, to) = (self.size, self.address(variable));
        match subtract {
            Some(subtract) => self.emit(Instruction::Update { size, subtract, to, by: from }),
            None => self.emit(Instruction::Store { size, to, from }),
        }
        if let (None, Operand::Register(register)) = (subtract, from) {
            let slot = self.registers.slot(register);
            slot.mirrors = slot.pinned.is_none().then_some(variable);
        }
    }

    fn store_pinned(&mut self, pin: Register, value: Value) {
        self.prepare(value, Some(pin));
        let from = self.operand(value);
        if from != pin.into() {
            self.vacate(pin);
            self.emit(Instruction::Move { size: self.arithmetic_size(), to: pin, from });
        }
        self.release_operand(value);
    }
}
