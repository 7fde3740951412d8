//! The whole state of a paused run, in terms that fit every dialect.

use std::ops::Range;

use super::{Command, Frame, Spot};
use crate::abi::{self, Operand};
use crate::machine::{Body, Layout, Machine};
use crate::program::{Program, Rules};

/// What a dialect calls the parts of its machine, in the order that [`State`] gives them in.
#[derive(Clone, Debug)]
pub struct Names {
    /// The pointers.
    pub pointers: Vec<String>,
    /// The registers.
    pub registers: Vec<String>,
    /// The function slots.
    pub slots: Vec<String>,
}

impl Names {
    /// The names in a program.
    pub fn of(program: &Program) -> Self {
        let names = |count, operand: fn(u8) -> Operand| {
            (0..count as u8).map(|index| program.name(operand(index))).collect()
        };
        let machine = program.machine();
        Self {
            pointers: names(machine.pointers, Operand::cell),
            registers: names(machine.registers, Operand::register),
            slots: names(machine.slots, Operand::slot),
        }
    }
}

/// The indices of the pointers that any op names, in order; the first, if none does.
pub fn pointers_in_use(program: &Program) -> Vec<usize> {
    let operands =
        program.packed().distinct().flat_map(|op| [op.target, op.left, op.right, op.extra]);
    let used = operands.fold(0_u64, |used, operand| match operand.kind() {
        abi::OperandKind::Cell(pointer) => used | 1 << pointer,
        _ => used,
    });
    (0..abi::Machine::MOST as usize).filter(|pointer| used.max(1) >> pointer & 1 == 1).collect()
}

/// A pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pointer {
    /// Where it is.
    pub spot: Spot,
    /// The value of the cell there.
    pub cell: u64,
}

/// A view of a paused machine. It copies nothing, so it is cheap to take after every step.
#[derive(Clone, Copy)]
pub struct State<'s, 'a>(pub(super) &'s Machine<'a>);

impl<'s, 'a> State<'s, 'a> {
    /// What state there is: the shape of the memory, and the number of planes and the like.
    pub fn machine(self) -> &'a abi::Machine {
        self.0.program.machine()
    }

    /// The rules that the run goes by.
    pub fn rules(self) -> &'a Rules {
        self.0.program.rules()
    }

    /// The first move that an end of the tape has stopped, if any has.
    pub fn first_stopped(self) -> Option<abi::Place> {
        self.0.first_stopped
    }

    /// The steps taken so far.
    pub fn steps(self) -> u64 {
        self.0.steps
    }

    /// The command that is next or that failed; nothing once the program has finished.
    pub fn next(self) -> Option<Command<'a>> {
        let op = self.0.program.packed().unpack(self.0.next).next()?;
        Some(Command::of(self.0.program, &op, self.0.repeats_done))
    }

    /// The index of the pointer that the next command works through, if it uses one.
    pub fn next_pointer(self) -> Option<usize> {
        let op = self.0.program.packed().get(self.0.next)?;
        [op.target, op.left, op.right].into_iter().find_map(|operand| match operand.kind() {
            abi::OperandKind::Cell(pointer) => Some(pointer.into()),
            _ => None,
        })
    }

    /// Whether the next command reads input, and so may wait.
    pub fn is_about_to_read(self) -> bool {
        let ops = (0..).zip(self.0.program.packed().from(self.0.next));
        let mut own = ops.take_while(|&(index, op)| index == 0 || op.steps == 0);
        own.any(|(_, op)| op.code.class() == abi::Class::Read)
    }

    /// One pointer, by its index.
    pub fn pointer(self, index: usize) -> Pointer {
        Pointer { spot: self.0.memory.spot(index as u8), cell: self.0.memory.cell(index as u8) }
    }

    /// Every pointer. There is at least one.
    pub fn pointers(self) -> impl ExactSizeIterator<Item = Pointer> {
        (0..self.0.memory.pointers.len()).map(move |index| self.pointer(index))
    }

    /// Every register's value.
    pub fn registers(self) -> &'s [u64] {
        &self.0.registers[..self.machine().registers as usize]
    }

    /// For each slot that holds a function, the command that defines it.
    pub fn slots(self) -> impl Iterator<Item = Option<Command<'a>>> {
        let program = self.0.program;
        self.0.calls.slots[..self.machine().slots as usize].iter().map(move |&body| {
            let opening = (body != Body::PROGRAM).then(|| program.placed(body.start - 1));
            opening.map(|op| Command::of(program, &op, 0))
        })
    }

    /// The loops that the next command is in, and the commands that made the calls in progress; innermost first.
    pub fn backtrace(self) -> impl Iterator<Item = Frame<'a>> {
        let (program, mut at) = (self.0.program, self.0.next);
        self.0.calls.frames[..=self.depth()].iter().rev().flat_map(move |&[start, _, return_to]| {
            let (inner, call) = (at, return_to.checked_sub(1));
            at = call.unwrap_or(0);
            let command = move |op| Command::of(program, &program.placed(op), 0);
            let loops = (start..inner)
                .rev()
                .filter(move |&op| program.link(op) >= inner && program.opens_loop(op));
            loops
                .map(move |op| Frame::Loop(command(op)))
                .chain(call.map(|op| Frame::Function(command(op))))
        })
    }

    /// How many calls are in progress.
    pub fn depth(self) -> usize {
        self.0.calls.depth
    }

    /// The value of any cell; zero for one that no pointer has been near.
    pub fn cell(self, spot: Spot) -> u64 {
        self.0.memory.cell_at(spot)
    }

    /// The width of a cell, in bits.
    pub fn bits(self) -> u32 {
        self.0.memory.cells.width.bits()
    }

    /// If the memory is a grid, the columns and the rows of its canvas so far.
    pub fn canvas(self) -> Option<[Range<i64>; 2]> {
        match &self.0.memory.layout {
            Layout::Line(_) => None,
            Layout::Grid(grid) => Some([grid.columns.clone(), grid.rows.clone()]),
        }
    }

    /// The colour at a column and row, if that is on the [canvas](State::canvas).
    pub fn colour(self, x: i64, y: i64) -> Option<[u8; 3]> {
        let Layout::Grid(grid) = &self.0.memory.layout else { return None };
        let is_inside = grid.columns.contains(&x) && grid.rows.contains(&y);
        is_inside.then(|| grid.colour(&self.0.memory.cells, x, y))
    }
}
