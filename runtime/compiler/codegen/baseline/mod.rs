//! The baseline compiler: one pass from a region's ops to code, with no optimiser.
//!
//! It takes about a twentieth of the optimiser's time, so all code that runs more than once can have
//! it. This file has the control flow, `cells` the straight code, and `guards` what a machine, a limit or
//! a debugger adds. Any op that plain Brainfuck does not have is left to the interpreter.
//!
//! ```text
//! >[->+++<]>[.]     [2] += 3 * [1]; [1] = 0; pointer += 2; while [0] { print [0]; pay 2 }
//! ```
//!
//! All baseline code counts down one shared counter, [`Field::Budget`]. The region that takes it to zero
//! is counted as hot. This samples the run with no timer.

mod cells;
mod guards;
mod state;

use state::{Baseline, FURTHEST, Kind, OpenLoop};

use super::{CodeMap, Reason, Request};
use crate::compiler::backend::{
    Assembler, Emit, Field, Instruction, Operand, Register, Relation, Size,
};
use crate::compiler::ir::{Drift, Offset, Position, Primitive, Sides};
use crate::compiler::{Outline, Task};
use crate::machine::Reach;
use crate::program::{CountingLoop, OpIndex, amount, ends_run};

/// Compiles a region, and gives the reach of its code.
pub(crate) fn generate_baseline(
    outline: &Outline,
    task: &Task,
    assembler: &mut dyn Assembler,
) -> (CodeMap, Reach) {
    let (mut this, region) = (Baseline::new(outline, task, assembler), &task.region);
    this.label(region.ops.start);
    let mut holes = region.holes.iter();
    for segment in region.segments() {
        let mut at = segment.start;
        while at < segment.end {
            at = this.op(at, segment.end);
        }
        if let Some(hole) = holes.next() {
            this.hole(hole.start);
            this.label(hole.end);
        }
    }
    this.leave(region.ops.end);
    (this.code.finish(), Reach { cells: this.reach as usize, stride: 0 })
}

impl Baseline<'_> {
    /// Compiles an op, or a whole loop that ends before `end`, and says which op is next.
    fn op(&mut self, at: OpIndex, end: OpIndex) -> OpIndex {
        let (op, kind) = (&self.ops[at], self.kind(at));
        // An exit that is taken before the op must also come before the op is counted.
        match kind {
            Kind::Write => self.make_room_for_output(at),
            _ if self.needs_pointer(kind, self.offset) => {
                self.meet(self.position(at), Drift::default())
            }
            _ => {}
        }
        if at >= self.guarded_until {
            self.guard_stretch(at..end);
        }
        self.unpaid += 1;
        match kind {
            Kind::Nothing => {}
            Kind::Move => {
                self.offset += amount(op) as i32;
                self.visit(self.offset);
            }
            Kind::Add => self.add(self.offset, amount(op) as u64),
            Kind::Read => self.read(at),
            Kind::Write => self.write(),
            Kind::Open => match self.ops.counting_loop(at) {
                Some(counting) if at + counting.length < end && self.guard_loop(at, counting) => {
                    self.multiply(at, counting);
                    return at + counting.length + 1;
                }
                _ => self.open_loop(at),
            },
            Kind::Close => self.close_loop(at),
            Kind::Other => {
                self.code.primitive(self.position(at), Primitive::Interpret);
                self.drift = Drift::default();
                if ends_run(op) {
                    self.label(at + 1);
                }
            }
        }
        at + 1
    }

    fn open_loop(&mut self, at: OpIndex) {
        let close = self.code.program.link(at);
        self.meet(self.bracket(at), self.drift_allowed(close + 1));
        self.branch(Relation::Equal, close + 1);
        self.label(at + 1);
        let open = OpenLoop { drift: self.drift, unpaid: std::mem::take(&mut self.unpaid) };
        self.open.extend(self.code.region.owns(close).then_some(open));
    }

    fn close_loop(&mut self, at: OpIndex) {
        let head = self.code.program.link(at) + 1;
        let open = self.open.pop_if(|_| self.code.region.owns(head - 1)).unwrap_or_default();
        if self.constant(self.offset) == Some(0) {
            // It is a branch, and its ops are paid for with those around it.
            self.meet(self.bracket(at), self.drift_allowed(at + 1));
            (self.drift, self.unpaid) = (self.drift.or(open.drift), self.unpaid / 2 + open.unpaid);
        } else {
            let stays = self.code.region.has_label_for(head, self.code.program);
            self.meet(self.bracket(at), if stays { open.drift } else { Drift::default() });
            self.pay(self.bracket(at));
            self.branch(Relation::Unequal, head);
            (self.drift, self.unpaid) = (open.drift, open.unpaid);
        }
        self.label(at + 1);
        self.assume_zero();
    }

    /// Goes to the region of the loop that opens at an op. Its first test is made here too, so that a loop
    /// which is skipped needs no code.
    fn hole(&mut self, at: OpIndex) {
        self.meet(self.position(at), Drift::default());
        if self.kind(at) == Kind::Open {
            self.branch(Relation::Unequal, at);
            if at >= self.guarded_until {
                self.guard_stretch(at..at + 1);
            }
        } else {
            let to = self.code.label_at(at);
            self.code.jump(to);
        }
    }

    /// How far the pointer may have drifted on the way to an op.
    fn drift_allowed(&self, op: OpIndex) -> Drift {
        let stays = self.code.region.has_label_for(op, self.code.program);
        let most = if stays { Drift::MOST } else { 0 };
        Drift { left: most, right: most }
    }

    fn leave(&mut self, end: OpIndex) {
        let to = if end == self.ops.end() {
            self.forget();
            self.code.deoptimise(self.position(end), Reason::Stop)
        } else {
            self.meet(self.position(end), Drift::default());
            self.pay(self.position(end));
            self.code.label_at(end)
        };
        self.code.jump(to);
    }

    /// Brings the pointer to offset 0, and checks it if it may have drifted further than `most`.
    fn meet(&mut self, at: Position, most: Drift) {
        self.forget();
        let distance = Offset::along(std::mem::take(&mut self.offset));
        if distance != Offset::ZERO {
            self.code.add_long(Register::POINTER, Register::POINTER, self.code.bytes(distance));
            self.drift = self.drift.shifted(distance);
        }
        let Drift { left, right } = self.drift;
        let sides = Sides { left: left > most.left, right: right > most.right };
        self.code
            .check(Position { offset: Offset::ZERO, ..at }, sides.open_under(self.code.plan.edges));
        self.drift = self.drift.checked(sides);
    }

    /// Takes the unpaid ops from the budget. Every way round a loop does, so this is also its safepoint.
    fn pay(&mut self, at: Position) {
        let (size, budget, resume) = (Size::Word, Field::Budget.address(), self.code.label());
        let by = Operand::Constant(self.unpaid.max(1).into());
        self.code.emit(Instruction::Update { size, subtract: true, to: budget, by });
        let (negative, exit) =
            (Operand::Constant(1 << 31), self.code.exit(at, Request::Budget, resume));
        self.code.branch_if(size, budget.into(), Relation::NotBelow, negative, exit);
        self.code.bind(resume);
    }

    /// Goes to an op if the cell is so related to zero.
    fn branch(&mut self, relation: Relation, op: OpIndex) {
        let (cell, to) = (self.cell(0).into(), self.code.label_at(op));
        self.code.branch_if(self.code.size, cell, relation, Operand::Constant(0), to);
    }

    /// Makes an op an entry, unless it is another region's. Other code arrives with no drift.
    fn label(&mut self, op: OpIndex) {
        if self.code.region.has_label_for(op, self.code.program) {
            self.code.bind_entry(self.position(op));
            self.drift = self.drift.or(Drift::default());
        }
        self.visit(0);
    }
}

const _: () = assert!(FURTHEST + CountingLoop::FURTHEST <= Offset::MOST_COLUMNS);
