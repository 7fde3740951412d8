//! What a machine holds at one moment, and the ops that put it there.

use crate::abi::{Code, Op, Operand};

/// A cell's coordinates, from where the pointers started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spot {
    /// The column; on a line, the cell's number.
    pub x: i64,
    /// The row, which is 0 on a line.
    pub y: i64,
    /// The plane, which is 0 on a line.
    pub plane: i64,
}

/// The cells, pointers and registers of a machine. Whatever is not listed is at zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// Cells and their values, by row, then plane, then column.
    pub cells: Vec<(Spot, u64)>,
    /// Where the pointers are.
    pub pointers: Vec<Spot>,
    /// The values of the registers.
    pub registers: Vec<u64>,
    /// Whether cells were left out, as there were more than [`Image::MOST_CELLS`], or than the
    /// system had memory for.
    pub is_partial: bool,
}

impl Image {
    /// The most cells that are taken from a run.
    pub const MOST_CELLS: usize = 1 << 20;

    /// The machine whose cells from 0 on have these values.
    pub fn of_cells(values: impl IntoIterator<Item = u64>) -> Self {
        let spots = (0..).map(|x| Spot { x, ..Spot::default() });
        Self { cells: spots.zip(values).filter(|cell| cell.1 != 0).collect(), ..Self::default() }
    }

    /// Ops that bring a fresh machine to this. They take no step, and have the place of `first`.
    pub(super) fn prologue(&self, first: &Op) -> Vec<Op> {
        let Op { command, x, y, facing, .. } = *first;
        let plain = Op { command, x, y, facing, repeat: 1, ..Op::default() };
        let mut prologue = Prologue { ops: Vec::new(), at: Spot::default(), plain };
        for &(spot, value) in &self.cells {
            prologue.go_to(spot);
            prologue.store(CELL, value);
        }
        for (index, &value) in (0..).zip(&self.registers).filter(|it| *it.1 != 0) {
            prologue.store(Operand::register(index), value);
        }
        for (index, &spot) in
            (0..).zip(&self.pointers).skip(1).filter(|it| *it.1 != Spot::default())
        {
            prologue.go_to(spot);
            prologue.ops.push(Op {
                code: Code::MOVE,
                target: Operand::cell(index),
                left: CELL,
                ..plain
            });
        }
        prologue.go_to(self.pointers.first().copied().unwrap_or_default());
        prologue.ops
    }
}

const CELL: Operand = Operand::cell(0);

struct Prologue {
    ops: Vec<Op>,
    /// Where the first pointer is, which does all the work.
    at: Spot,
    plain: Op,
}

impl Prologue {
    fn go_to(&mut self, to: Spot) {
        let from = std::mem::replace(&mut self.at, to);
        let moves = [
            (Code::MOVE, to.x - from.x),
            (Code::MOVE_ROW, to.y - from.y),
            (Code::MOVE_PLANE, to.plane - from.plane),
        ];
        for (code, mut distance) in moves {
            while distance != 0 {
                let value = distance.clamp(i32::MIN.into(), i32::MAX.into());
                self.ops.push(Op {
                    code,
                    target: CELL,
                    left: CELL,
                    value: value as i32,
                    ..self.plain
                });
                distance -= value;
            }
        }
    }

    /// A constant has 32 bits and is sign-extended, so a wider value is shifted in by parts.
    fn store(&mut self, target: Operand, value: u64) {
        let is_constant = i32::try_from(value as i64).is_ok();
        let first = if is_constant { value } else { value >> 32 } as i32;
        self.ops.push(Op {
            code: Code::COPY,
            target,
            left: Operand::CONSTANT,
            value: first,
            ..self.plain
        });
        for part in [value >> 16, value].into_iter().filter(|_| !is_constant) {
            let by = |code, value| Op {
                code,
                target,
                left: target,
                right: Operand::CONSTANT,
                value,
                ..self.plain
            };
            self.ops.extend([by(Code::SHIFT_LEFT, 16), by(Code::OR, (part as u16).into())]);
        }
    }
}
