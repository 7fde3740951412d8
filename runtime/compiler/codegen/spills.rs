//! Takes registers for new values, and spills what they held if that is still needed.

use super::Generator;
use super::registers::{Demand, Slot};
use crate::compiler::backend::{Emit, Field, Instruction, Register};
use crate::compiler::ir::{Block, Value, Variable};

// Each node of a block takes at most two instructions, and one slot is kept for label tracing.
const _: () = assert!(2 * (Block::MOST_WEIGHT as usize) < Field::SPILLS);
const _: () = assert!(Variable::TEMPORARIES <= Field::TEMPORARIES);

impl Generator<'_> {
    /// A locked register that holds nothing. It may be one whose value has just had its last use.
    pub(super) fn scratch(&mut self) -> Register {
        let register = self.registers.cheapest();
        self.spill(register);
        *self.registers.slot(register) = Slot::default();
        self.registers.lock(register);
        register
    }

    /// Gives a register to a variable that has no value yet.
    pub(super) fn pin_afresh(&mut self, variable: Variable) -> Register {
        let register = self.scratch();
        self.registers.slot(register).pinned = Some(variable);
        self.registers.settle();
        register
    }

    /// A locked register for a result: `preferred`, if there is one and its value is done with.
    pub(super) fn destination(&mut self, preferred: Option<Register>) -> Register {
        let is_free = |&register: &Register| !self.registers.slot(register).is_in_demand;
        let Some(register) = preferred.filter(is_free) else { return self.scratch() };
        self.registers.lock(register);
        register
    }

    /// Saves a register's value if it is still in demand, and could not be had again otherwise.
    fn spill(&mut self, register: Register) {
        let slot = *self.registers.slot(register);
        let is_in_memory = slot.mirrors.is_some() && slot.value == slot.mirrors.map(Value::from);
        let value = slot.value.filter(|_| slot.is_in_demand && !is_in_memory);
        let demand = value.and_then(|value| self.registers.demands.get_mut(&value));
        if let Some(Demand { spill: place @ None, .. }) = demand {
            let index = *place.insert(self.registers.spills);
            assert!(usize::from(index) < Field::SPILLS, "a block's weight bounds its values");
            self.registers.spills += 1;
            let to = Field::Spill(index).address();
            self.emit(Instruction::Store {
                size: self.arithmetic_size(),
                to,
                from: register.into(),
            });
        }
    }

    /// Moves the value out of a pinned register that is about to be written, if it is in demand.
    pub(super) fn vacate(&mut self, pin: Register) {
        let slot = *self.registers.slot(pin);
        if slot.is_in_demand {
            let to = self.scratch();
            self.emit(Instruction::Move { size: self.arithmetic_size(), to, from: pin.into() });
            *self.registers.slot(to) = Slot { pinned: None, is_locked: false, ..slot };
        }
        let slot = self.registers.slot(pin);
        (slot.value, slot.is_clean, slot.is_in_demand) = (None, false, false);
    }
}
