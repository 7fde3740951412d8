//! The baseline compiler: one pass from a region's ops to code, with no IR.
//!
//! It takes about a twentieth of the optimiser's time, so all code that runs more than once can
//! have it. This file has the control flow, `cells` the straight code, and `products` the loops
//! that need no iterations.
//!
//! ```text
//! >[->+++<]>[.]     [2] += 3 * [1]; [1] = 0; pointer += 2; while [0] { print [0]; pay 2 }
//! ```
//!
//! Each loop pays for its ops out of [`Field::Budget`]. Whichever region finds that spent is hot.

mod cells;
mod products;

use smallvec::SmallVec;

use super::{CodeMap, Generator, Reason, Request};
use crate::abi::{self, Code, Op};
use crate::compiler::backend::{
    Assembler, Field, Instruction, Operand, Register, Relation, Size, Test,
};
use crate::compiler::ir::{Drift, Edges, Graph, Offset, Position, Sides};
use crate::compiler::{Counting, Outline, Task};
use crate::machine::Straying;
use crate::program::{Io, OpIndex, Overflow};

/// The longest move of one op, and the largest offset before one. The two must make an offset.
const FURTHEST: i32 = Offset::MOST_COLUMNS / 2;

/// Whether a region is plain Brainfuck, on a line with no hard edge, in a run that counts nothing.
/// Any other goes from the interpreter straight to the optimiser.
pub(crate) fn has_baseline(Outline { program, home, .. }: &Outline, task: &Task) -> bool {
    let (cell, Task { region, plan, .. }) = (abi::Operand::cell(*home), task);
    // With no short cuts, since which kind of op comes next cannot be predicted.
    let is_plain = |op: &Op| {
        let (is, reads, writes) = (|code| op.code == code, op.left == cell, op.target == cell);
        let adds = (is(Code::ADD) | is(Code::SUBTRACT)) & (op.right == abi::Operand::CONSTANT);
        let moves = is(Code::MOVE) & (amount(op).abs() <= FURTHEST.into());
        let nests = (is(Code::LOOP) | is(Code::END)) & (op.value == 0);
        (adds | moves) & reads & writes
            | (nests | is(Code::WRITE)) & reads
            | is(Code::READ) & writes
    };
    // The bracket that opens a hole is tested here too.
    let ops = |it: std::ops::Range<OpIndex>| {
        &program.ops()[it.start as usize..(it.end + 1).min(region.ops.end) as usize]
    };
    (plan.edges, plan.counting) == (Edges::Open, Counting::Nothing)
        && (program.rules().overflow, program.rules().io) == (Overflow::Wrap, Io::Bytes)
        && plan.breakpoints.is_empty()
        && !program.has_calls()
        && region.segments().all(|segment| ops(segment).iter().all(is_plain))
}

/// Compiles a region that [has a baseline](has_baseline), and gives how far the code strays.
pub(crate) fn generate_baseline(
    outline: &Outline,
    task: &Task,
    assembler: &mut dyn Assembler,
) -> (CodeMap, Straying) {
    let (ops, region) = (outline.program.ops(), &task.region);
    let code = Generator::new(Graph::new(task.plan.width), outline, task, 0, assembler);
    let (drift, known, open) = Default::default();
    let mut this = Baseline { code, ops, offset: 0, known, drift, reach: 1, unpaid: 0, open };
    this.label(region.ops.start);
    let mut holes = region.holes.iter();
    for segment in region.segments() {
        let mut at = segment.start;
        while at < segment.end {
            at = this.op(at, segment.end);
        }
        if let Some(hole) = holes.next() {
            this.meet(hole.start, Drift::default());
            this.branch(Relation::Unequal, hole.start);
            this.label(hole.end);
        }
    }
    this.leave(region.ops.end);
    (this.code.finish(), Straying { reach: this.reach as usize, stride: 0 })
}

struct Baseline<'a> {
    code: Generator<'a>,
    ops: &'a [Op],
    /// Of the cell that the program's pointer is on.
    offset: i32,
    /// The last few cells whose values are known, oldest first.
    known: SmallVec<[Constant; 8]>,
    drift: Drift,
    reach: u64,
    /// The ops since the head of the innermost open loop, less those of the loops inside it.
    unpaid: u32,
    /// For each open loop, the drift at its head and the ops that were unpaid before it.
    open: Vec<(Drift, u32)>,
}

#[derive(Clone, Copy)]
struct Constant {
    offset: i32,
    value: u64,
    is_stored: bool,
}

impl Baseline<'_> {
    /// Compiles an op, or a whole loop that ends before `end`, and says which op is next.
    fn op(&mut self, at: OpIndex, end: OpIndex) -> OpIndex {
        let (op, link) = (&self.ops[at as usize], self.code.program.links()[at as usize]);
        self.unpaid += 1;
        match op.code {
            Code::MOVE => self.slide(at, amount(op) as i32),
            Code::ADD | Code::SUBTRACT => self.add(self.offset, amount(op) as u64),
            Code::READ => self.read(at),
            Code::WRITE => self.write(at),
            Code::LOOP if link < end && self.multiply(at, link) => return link + 1,
            Code::LOOP => self.open_loop(at, link),
            _ => self.close_loop(at, link),
        }
        at + 1
    }

    fn slide(&mut self, at: OpIndex, distance: i32) {
        if self.offset.abs() > FURTHEST {
            self.meet(at, Drift::default());
        }
        self.offset += distance;
        self.visit(self.offset);
    }

    fn open_loop(&mut self, at: OpIndex, close: OpIndex) {
        self.meet(at, self.drift_allowed(close + 1));
        self.branch(Relation::Equal, close + 1);
        self.label(at + 1);
        self.open.push((self.drift, std::mem::take(&mut self.unpaid)));
    }

    fn close_loop(&mut self, at: OpIndex, open: OpIndex) {
        let (head, unpaid) = self.open.pop().unwrap_or_default();
        if self.constant(self.offset) == Some(0) {
            // It is a branch, and its ops are paid for with those around it.
            self.meet(at, self.drift_allowed(at + 1));
            (self.drift, self.unpaid) = (self.drift.or(head), self.unpaid / 2 + unpaid);
        } else {
            let stays = self.code.region.has_label_for(open + 1, self.code.program);
            self.meet(at, if stays { head } else { Drift::default() });
            self.pay(at);
            self.branch(Relation::Unequal, open + 1);
            (self.drift, self.unpaid) = (head, unpaid);
        }
        self.label(at + 1);
        if self.ops[open as usize].left == self.ops[at as usize].left {
            self.assume_zero();
        }
    }

    /// How far the pointer may have drifted on the way to an op.
    fn drift_allowed(&self, op: OpIndex) -> Drift {
        let stays = self.code.region.has_label_for(op, self.code.program);
        let most = if stays { Drift::MOST } else { 0 };
        Drift { left: most, right: most }
    }

    fn leave(&mut self, end: OpIndex) {
        let to = if end as usize == self.ops.len() {
            self.forget();
            self.code.deoptimise(self.position(end), Reason::Stop)
        } else {
            self.meet(end, Drift::default());
            self.pay(end);
            self.code.label_at(end)
        };
        self.code.jump(to);
    }

    /// Brings the pointer to offset 0, and checks it if it may have drifted further than `most`.
    fn meet(&mut self, at: OpIndex, most: Drift) {
        self.forget();
        let distance = Offset::along(std::mem::take(&mut self.offset));
        if distance != Offset::ZERO {
            self.code.add_long(Register::POINTER, Register::POINTER, self.code.bytes(distance));
            self.drift = self.drift.shifted(distance);
        }
        let Drift { left, right } = self.drift;
        let sides = Sides { left: left > most.left, right: right > most.right };
        self.code.check(self.position(at), sides);
        self.drift = self.drift.checked(sides);
    }

    /// Every way round a loop pays, so this also bounds the time between safepoints.
    fn pay(&mut self, at: OpIndex) {
        let (size, budget, resume) = (Size::Word, Field::Budget.address(), self.code.label());
        let by = Operand::Constant(self.unpaid.max(1).into());
        self.code.emit(Instruction::Update { size, subtract: true, to: budget, by });
        let (relation, right) = (Relation::NotBelow, Operand::Constant(1 << 31));
        let test = Test { size, left: budget.into(), relation, right };
        let to = self.code.exit(self.position(at), Request::Budget, resume);
        self.code.emit(Instruction::Branch { test, to });
        self.code.bind(resume);
    }

    /// Goes to an op if the cell is so related to zero.
    fn branch(&mut self, relation: Relation, op: OpIndex) {
        let (size, left, right) = (self.code.size, self.cell(0).into(), Operand::Constant(0));
        let to = self.code.label_at(op);
        self.code.emit(Instruction::Branch { test: Test { size, left, relation, right }, to });
    }

    /// Makes an op an entry, unless it is another region's. Other code arrives with no drift.
    fn label(&mut self, op: OpIndex) {
        if self.code.region.has_label_for(op, self.code.program) {
            self.code.bind_entry(self.position(op));
            self.drift = self.drift.or(Drift::default());
        }
        self.visit(0);
    }

    fn visit(&mut self, offset: i32) {
        self.reach = self.reach.max(self.drift.furthest() + u64::from(offset.unsigned_abs()));
    }

    fn position(&self, op: OpIndex) -> Position {
        Position {
            op,
            focus: self.code.home,
            offset: Offset::along(self.offset),
            is_counted: false,
        }
    }
}

/// How far a run of moves goes, or what a run of additions or subtractions adds.
#[inline]
fn amount(op: &Op) -> i64 {
    let sign = 1 - 2 * i64::from(op.code == Code::SUBTRACT);
    sign * i64::from(op.value) * i64::from(op.repeat)
}
