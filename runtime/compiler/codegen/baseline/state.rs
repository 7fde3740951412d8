//! What the baseline compiler keeps track of, and how it sorts the ops.

use smallvec::SmallVec;

use super::super::Generator;
use crate::abi::{Code, Operand};
use crate::compiler::backend::Assembler;
use crate::compiler::instruments::Instruments;
use crate::compiler::ir::{Drift, Graph, Offset, Position};
use crate::compiler::{Outline, Task};
use crate::program::{Io, OpIndex, Packed, amount};

/// The longest move of one op, and the largest offset before one.
pub(super) const FURTHEST: i32 = Offset::MOST_COLUMNS / 2;

pub(super) struct Baseline<'a> {
    pub code: Generator<'a>,
    outline: &'a Outline,
    pub ops: &'a Packed,
    pub instruments: Instruments<'a>,
    /// The first op that has yet to be guarded and counted, in a run that needs either.
    pub guarded_until: OpIndex,
    /// Of the cell that the program's pointer is on.
    pub offset: i32,
    /// The last few cells whose values are known, oldest first.
    pub known: SmallVec<[Constant; 8]>,
    pub drift: Drift,
    pub reach: u64,
    /// The ops since the head of the innermost open loop, less those of the loops inside it.
    pub unpaid: u32,
    /// Those whose brackets are both in the region.
    pub open: Vec<OpenLoop>,
}

#[derive(Clone, Copy)]
pub(super) struct Constant {
    pub offset: i32,
    pub value: u64,
    pub is_stored: bool,
}

/// The drift at the head of a loop, and the ops that were unpaid before it.
#[derive(Default)]
pub(super) struct OpenLoop {
    pub drift: Drift,
    pub unpaid: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Nothing,
    Add,
    Move,
    Read,
    Write,
    Open,
    Close,
    /// It is left to the interpreter.
    Other,
}

impl<'a> Baseline<'a> {
    pub fn new(outline: &'a Outline, task: &'a Task, assembler: &'a mut dyn Assembler) -> Self {
        let instruments = Instruments { program: &outline.program, plan: &task.plan };
        Self {
            code: Generator::new(Graph::new(task.plan.width), outline, task, 0, assembler),
            outline,
            ops: outline.program.packed(),
            instruments,
            guarded_until: if instruments.are_needed() { 0 } else { OpIndex::MAX },
            offset: 0,
            known: SmallVec::new(),
            drift: Drift::default(),
            reach: 1,
            unpaid: 0,
            open: Vec::new(),
        }
    }

    #[inline]
    pub fn kind(&self, at: OpIndex) -> Kind {
        let (op, cell) = (&self.ops[at], Operand::cell(self.code.home));
        let is_in_place = || op.target == cell && op.can_repeat();
        let is_in_bytes = || self.code.program.rules().io == Io::Bytes;
        match op.code {
            Code::NOTHING => Kind::Nothing,
            Code::ADD | Code::SUBTRACT if is_in_place() => Kind::Add,
            Code::MOVE if is_in_place() && amount(op).abs() <= FURTHEST.into() => Kind::Move,
            Code::READ if op.target == cell && is_in_bytes() => Kind::Read,
            Code::WRITE if op.left == cell && is_in_bytes() => Kind::Write,
            Code::LOOP if self.is_plain_bracket(at) => Kind::Open,
            Code::END if self.is_plain_bracket(at) => Kind::Close,
            _ => Kind::Other,
        }
    }

    /// Whether a bracket and its partner both test the cell, nest with all other such pairs, and drop no
    /// frame.
    fn is_plain_bracket(&self, at: OpIndex) -> bool {
        let (partner, cell) = (self.code.program.link(at), Operand::cell(self.code.home));
        [(at, partner), (partner, at)].into_iter().all(|(from, to)| {
            let op = &self.ops[from];
            op.left == cell && op.value == 0 && !self.outline.leaves_body(from, to)
        })
    }

    /// Whether the pointer must be brought to the cell at `offset` before an op.
    #[inline]
    pub fn needs_pointer(&self, kind: Kind, offset: i32) -> bool {
        kind == Kind::Other || kind == Kind::Move && offset.abs() > FURTHEST
    }

    pub fn visit(&mut self, offset: i32) {
        self.reach = self.reach.max(self.drift.furthest() + u64::from(offset.unsigned_abs()));
    }

    pub fn position(&self, op: OpIndex) -> Position {
        Position {
            op,
            focus: self.code.home,
            offset: Offset::along(self.offset),
            is_counted: false,
        }
    }

    /// The position at a bracket, which has been counted with the ops before it.
    pub fn bracket(&self, op: OpIndex) -> Position {
        Position { is_counted: true, ..self.position(op) }
    }
}
