//! Straight baseline code. A cell that is set to a constant is stored only when it must be.

use smallvec::SmallVec;

use super::state::{Baseline, Constant};
use crate::compiler::backend::{
    Address, Emit, Field, Instruction, Operand, Operator, Register, Relation, Size,
};
use crate::compiler::ir::{Offset, Variable};
use crate::program::{Change, CountingLoop, OpIndex};

/// The allocator has nothing in any register between ops, so these are free.
const COUNT: Register = Register(Register::FUEL.0 + 1);
const SCRATCH: Register = Register(Register::FUEL.0 + 2);

impl Baseline<'_> {
    pub(super) fn cell(&self, offset: i32) -> Address {
        Address { base: Register::POINTER, offset: self.code.bytes(Offset::along(offset)) }
    }

    pub(super) fn constant(&self, offset: i32) -> Option<u64> {
        self.known.iter().find(|it| it.offset == offset).map(|it| it.value)
    }

    /// Notes that memory has a zero under the pointer.
    pub(super) fn assume_zero(&mut self) {
        self.known.push(Constant { offset: self.offset, value: 0, is_stored: true });
    }

    pub(super) fn set(&mut self, offset: i32, value: u64) {
        let value = value & self.code.plan.width.largest();
        let constant = Constant { offset, value, is_stored: false };
        match self.known.iter_mut().find(|it| it.offset == offset) {
            Some(old) if old.value == value => {}
            Some(old) => *old = constant,
            None => {
                if self.known.len() == self.known.inline_size() {
                    let oldest = self.known.remove(0);
                    self.store(oldest);
                }
                self.known.push(constant);
            }
        }
    }

    pub(super) fn add(&mut self, offset: i32, amount: u64) {
        match self.constant(offset) {
            Some(value) => self.set(offset, value.wrapping_add(amount)),
            None => self.update(offset, false, Operand::Constant(amount as i64)),
        }
    }

    /// Does all the iterations of the loop that opens at an op. `[->++>[-]+<<]` becomes
    /// `if [0] { [1] += 2 * [0]; [2] = 1; [0] = 0 }`. With no clear it needs no branch.
    pub(super) fn multiply(&mut self, open: OpIndex, counting: &CountingLoop) {
        let (home, count, [first, last]) =
            (self.offset, self.constant(self.offset), counting.columns);
        let (size, counter, mut cleared) =
            (self.code.size, self.cell(home).into(), SmallVec::<[i32; 4]>::new());
        if counting.steps.is_none() {
            cleared.extend(
                counting.changes.iter().copied().filter(|it| it.1 == Change::Clear).map(|it| it.0),
            );
        }
        let end = (count.is_none() && !cleared.is_empty()).then(|| self.code.label());
        if let Some(end) = end {
            self.forget();
            self.code.branch_if(size, counter, Relation::Equal, Operand::Constant(0), end);
        }
        if count.is_none() && first != last {
            self.code.emit(Instruction::Move { size, to: COUNT, from: counter });
        }
        for (column, change) in
            counting.changes.iter().copied().filter(|it| it.0 != 0 && count != Some(0))
        {
            let (cell, per_unit) =
                (home + column, |it: i64| counting.trips_per_unit.wrapping_mul(it as u64));
            match (change, count) {
                (Change::Clear, _) => self.set(cell, 0),
                // Only the last iteration's additions to such a cell are left.
                (Change::Add(amount), _) if cleared.contains(&column) => {
                    self.add(cell, amount as u64)
                }
                (Change::Add(amount), Some(count)) => {
                    self.add(cell, per_unit(amount).wrapping_mul(count))
                }
                (Change::Add(amount), None) => self.add_multiple(cell, per_unit(amount)),
            }
        }
        self.set(home, 0);
        if let Some(end) = end {
            self.forget();
            self.code.bind(end);
            self.assume_zero();
        }
        self.visit(home + first);
        self.visit(home + last);
        self.unpaid += counting.length;
        self.code.map.multiplied.extend(self.code.plan.explains.then_some(open));
    }

    /// Adds a multiple of [`COUNT`] to a cell.
    fn add_multiple(&mut self, offset: i32, factor: u64) {
        let factor = self.code.graph.signed(factor);
        let Some(at) = self.known.iter().position(|it| it.offset == offset) else {
            let by = self.compute(Operator::Multiply, COUNT, factor.wrapping_abs(), 1);
            return self.update(offset, factor < 0, by.into());
        };
        let value = self.known.remove(at).value;
        let product = self.compute(Operator::Multiply, COUNT, factor, 1);
        let from = self.compute(Operator::Add, product, value as i64, 0).into();
        self.code.emit(Instruction::Store { size: self.code.size, to: self.cell(offset), from });
    }

    pub(super) fn read(&mut self, at: OpIndex) {
        self.forget();
        self.code.read(self.position(at), Variable::Cell(Offset::along(self.offset)));
        self.code.registers.settle();
    }

    pub(super) fn make_room_for_output(&mut self, at: OpIndex) {
        self.flush();
        self.code.make_room_for_output(self.position(at));
    }

    pub(super) fn write(&mut self) {
        let (size, from) = (self.code.size, self.cell(self.offset).into());
        let (field, byte) = (Field::Output.address(), Address { base: SCRATCH, offset: 0 });
        self.code.emit(Instruction::Move { size, to: COUNT, from });
        self.code.emit(Instruction::Move { size: Size::Long, to: SCRATCH, from: field.into() });
        self.code.emit(Instruction::Store { size: Size::Byte, to: byte, from: COUNT.into() });
        self.code.add_long(SCRATCH, SCRATCH, 1);
        self.code.store_field(Field::Output, SCRATCH);
    }

    /// Brings memory up to date, as it must be wherever the code can exit.
    pub(super) fn flush(&mut self) {
        for at in 0..self.known.len() {
            self.store(self.known[at]);
            self.known[at].is_stored = true;
        }
    }

    /// Brings memory up to date, and knows nothing more of it, as where ways part or meet.
    pub(super) fn forget(&mut self) {
        self.flush();
        self.known.clear();
    }

    fn store(&mut self, Constant { offset, value, is_stored }: Constant) {
        if !is_stored {
            let (size, from) = (self.code.size, Operand::Constant(value as i64));
            self.code.emit(Instruction::Store { size, to: self.cell(offset), from });
        }
    }

    fn update(&mut self, offset: i32, subtract: bool, by: Operand) {
        let (size, to) = (self.code.size, self.cell(offset));
        self.code.emit(Instruction::Update { size, subtract, to, by });
    }

    /// The register that holds `left ∘ number`, which takes no code for the operator's `identity`.
    fn compute(
        &mut self,
        operator: Operator,
        left: Register,
        number: i64,
        identity: i64,
    ) -> Register {
        if number == identity {
            return left;
        }
        let (size, right) = (self.code.arithmetic_size(), Operand::Constant(number));
        self.code.emit(Instruction::Compute { size, operator, to: SCRATCH, left, right });
        SCRATCH
    }
}
