//! Scans and sweeps: a few cells one by one, since most scans are short, and then the back end's
//! vectors.

use super::{Generator, Reason, Shortcut};
use crate::compiler::Level;
use crate::compiler::backend::{
    Emit, Field, Instruction, Label, Operand, Operator, Register, Relation, Size, Sweep, Test,
};
use crate::compiler::ir::{Compound, Cost, Extent, Meter, Offset, Scan, Strided, Variable};

/// How many cells one iteration tries, in a scan that has no use for vectors.
const UNROLLED: usize = 4;

/// How many iterations of a sweep are taken one by one, before vectors are tried.
const ITERATIONS_BEFORE_SWEEP: usize = 6;

impl Generator<'_> {
    /// If a loop that has been entered only adds to each cell that it passes, takes most of its
    /// iterations by vectors. Goes to `exit` if that ends the loop.
    pub(super) fn sweep(&mut self, compound: &Compound, exit: Label) {
        let Some(Strided { block: Some(iteration), stride, .. }) = Strided::of(compound) else {
            return;
        };
        let [(variable @ Variable::Cell(_), next)] = iteration.stores[..] else { return };
        let (size, offset, stride) = (self.size, self.address(variable).offset, self.bytes(stride));
        let only_adds = compound.test == variable.into()
            && next.base == compound.test.base
            && iteration.values().count() == 1
            && iteration.has_fixed_costs()
            && !self.may_cross(iteration.extent, iteration.inside);
        let suits = matches!(stride.abs(), 1 | 2 | 4 | 8) && self.has_vectors(stride);
        if only_adds && suits && self.plan.level == Level::O2 {
            for _ in 0..ITERATIONS_BEFORE_SWEEP {
                self.body(&compound.body, None);
                self.branch(compound.test, true, exit);
            }
            let sweep = Instruction::Sweep(Sweep { size, offset, stride, amount: next.constant });
            self.registers.forget();
            self.as_shortcut(compound, Shortcut::Sweep, |this| {
                let skip = this.label();
                // A sweep cannot be undone, so code that counts first finds how far it could go.
                if let Some(steps) = iteration.costs.iter().find(|it| it.meter == Meter::Steps) {
                    let start = this.copy_of_pointer();
                    this.emit(Instruction::Scan { size, offset, stride });
                    let most = this.count_iterations(start, stride);
                    this.emit(move_pointer_to(start));
                    let each = Operand::Constant(steps.times as i64);
                    this.compute_long(Operator::Multiply, most, most, each);
                    this.branch_on_long(Register::FUEL, Relation::Below, most.into(), skip);
                    this.registers.settle();
                }
                this.counted_run(sweep, stride, &iteration.costs, skip);
            });
            self.branch(compound.test, true, exit);
        }
    }

    /// Emits an instruction that takes some iterations, and pays these fixed costs for each. With
    /// too little fuel, the pointer goes back. Either way `end` is bound after it.
    pub(super) fn counted_run(
        &mut self,
        run: Instruction,
        stride: i32,
        costs: &[Cost],
        end: Label,
    ) {
        let start = (!costs.is_empty()).then(|| self.copy_of_pointer());
        self.emit(run);
        if let Some(start) = start {
            let iterations = self.count_iterations(start, stride);
            self.consume_fuel(costs, Some(iterations), |this| this.going_back(start, end));
            self.registers.settle();
        }
        self.bind(end);
        self.registers.forget();
    }

    pub(super) fn has_vectors(&self, stride: i32) -> bool {
        self.assembler.probes_before_scan(stride.unsigned_abs()) > Some(0)
    }

    fn copy_of_pointer(&mut self) -> Register {
        let to = self.scratch();
        self.move_long(to, Register::POINTER.into());
        to
    }

    /// A label that puts the pointer back at `start`, and goes on to `then`.
    fn going_back(&mut self, start: Register, then: Label) -> Label {
        let back = self.label();
        self.cold.extend([
            Instruction::Bind(back),
            move_pointer_to(start),
            Instruction::Jump(then),
        ]);
        back
    }

    pub(super) fn scan(&mut self, scan: &Scan) {
        self.mark(Some(scan.iteration.start.op));
        let stride = Offset::along(scan.stride);
        let (end, inside) = (Extent::at(scan.offset), Extent::at(scan.offset - stride));
        let may_cross = self.may_cross(end, inside);
        let start = (may_cross || !scan.iteration.costs.is_empty()).then(|| self.copy_of_pointer());
        let (found_near, found_far) = (self.label(), self.label());
        let is_one_way_out = start.is_some() || scan.jumps_after.is_some();
        self.find_zero(scan, if is_one_way_out { found_far } else { found_near }, found_far);
        self.bind(found_far);
        if let Some(start) = start {
            // A scan changes nothing but the pointer, so it can be undone before it deoptimises.
            let undo = |this: &mut Self, reason| {
                let exit = this.deoptimise(scan.iteration.start, reason);
                this.going_back(start, exit)
            };
            if may_cross {
                let undo = undo(self, Reason::Guard);
                self.branch_if_outside(end, inside, undo);
            }
            if !scan.iteration.costs.is_empty() {
                let iterations = self.count_iterations(start, self.bytes(stride));
                self.consume_fuel(&scan.iteration.costs, Some(iterations), |this| {
                    undo(this, Reason::Fuel)
                });
            }
        }
        self.registers.forget();
        self.check(scan.end, scan.far_check);
        self.bind(found_near);
        self.check(scan.end, scan.end_check);
    }

    /// Goes to `near` if the zero is among the first few cells; else to `far`, or on to what
    /// follows.
    fn find_zero(&mut self, scan: &Scan, near: Label, far: Label) {
        let (cell, stride) =
            (self.address(Variable::Cell(scan.offset)), self.bytes(Offset::along(scan.stride)));
        let size = self.size;
        let is_zero = Test {
            size,
            left: cell.into(),
            relation: Relation::Equal,
            right: Operand::Constant(0),
        };
        let probe = |this: &mut Self, to: Label| {
            this.emit(Instruction::Branch { test: is_zero, to });
            this.add_long(Register::POINTER, Register::POINTER, stride);
        };
        if let Some(probes) = scan.jumps_after {
            (0..probes).for_each(|_| probe(self, near));
            self.jump_over_range(cell.offset, stride);
        }
        if let Some(probes) = self.assembler.probes_before_scan(stride.unsigned_abs()) {
            // After a jump the zero is usually the very next cell.
            let most = if scan.jumps_after.is_some() { 2 } else { Scan::SHORT };
            (0..probes.min(most)).for_each(|_| probe(self, near));
            self.emit(Instruction::Scan { size, offset: cell.offset, stride });
        } else {
            let again = self.label();
            self.emit(Instruction::Branch { test: is_zero, to: near });
            self.bind(again);
            self.add_long(Register::POINTER, Register::POINTER, stride);
            (1..UNROLLED).for_each(|_| probe(self, far));
            self.emit(Instruction::Branch { test: !is_zero, to: again });
        }
    }

    /// Goes to just past the start of the range, unless the range is so short that this is
    /// backwards.
    fn jump_over_range(&mut self, offset: i32, stride: i32) {
        let (goal, stay) = (self.load_field(Field::Mark { rightwards: stride < 0 }), self.label());
        self.add_long(goal, goal, stride - offset);
        let (left, right) =
            if stride > 0 { (goal, Register::POINTER) } else { (Register::POINTER, goal) };
        let test = Test {
            size: Size::Long,
            left: left.into(),
            relation: Relation::Below,
            right: right.into(),
        };
        self.emit(Instruction::Branch { test, to: stay });
        self.emit(move_pointer_to(goal));
        self.bind(stay);
        self.registers.unlock(goal);
    }

    /// How many strides the pointer is from `start`. The division is exact, so it is a product.
    pub(super) fn count_iterations(&mut self, start: Register, stride: i32) -> Register {
        let iterations = self.scratch();
        let (high, low) =
            if stride > 0 { (Register::POINTER, start) } else { (start, Register::POINTER) };
        self.compute_long(Operator::Subtract, iterations, high, low.into());
        self.divide_exactly(iterations, stride.unsigned_abs().into());
        iterations
    }
}

fn move_pointer_to(place: Register) -> Instruction {
    Instruction::Move { size: Size::Long, to: Register::POINTER, from: place.into() }
}
