//! Op streams written as text: Brainfuck, and a few more letters for what other machines have.

use brainprism::abi::{Code, Machine, Op, Operand};
use brainprism::{Listing, Program};

/// A text as a program for the classic machine.
pub fn brainfuck(text: &str) -> Program {
    let mut ops = Ops::new(Machine::CLASSIC);
    ops.text(text);
    ops.finish()
}

/// Builds an op stream. The place of an op is its index.
pub struct Ops {
    pub machine: Machine,
    ops: Vec<Op>,
    /// The pointer that Brainfuck's commands work on.
    pub pointer: u8,
}

impl Ops {
    pub fn new(machine: Machine) -> Self {
        Self { machine, ops: Vec::new(), pointer: 0 }
    }

    /// Appends an op, which joins the last one if the two make a run.
    pub fn push(&mut self, op: Op) {
        let op = Op { steps: op.steps.max(1), repeat: 1, y: 1, ..op };
        let is_alike = |last: &Op| Op { repeat: 1, x: 0, ..*last } == op;
        match self.ops.last_mut() {
            Some(last) if op.can_repeat() && is_alike(last) && last.repeat < 1000 => {
                last.repeat += 1
            }
            _ => self.ops.push(Op { x: 1000 * self.ops.len() as u32, ..op }),
        }
    }

    /// Besides Brainfuck: `^` and `v` change row, `*` changes plane, and `$` and `!` copy the cell
    /// to the first register and back. A machine that has no such thing ignores them.
    pub fn text(&mut self, text: &str) {
        let (cell, register) = (Operand::cell(self.pointer), Operand::register(0));
        let is_grid = self.machine.shape == brainprism::abi::Shape::GRID;
        let has_register = self.machine.registers > 0;
        let op = |code, target, left, value| Op { code, target, left, value, ..Op::default() };
        for command in text.chars() {
            self.push(match command {
                '+' => Op { right: Operand::CONSTANT, ..op(Code::ADD, cell, cell, 1) },
                '-' => Op { right: Operand::CONSTANT, ..op(Code::SUBTRACT, cell, cell, 1) },
                '>' => op(Code::MOVE, cell, cell, 1),
                '<' => op(Code::MOVE, cell, cell, -1),
                '[' => op(Code::LOOP, Operand::NONE, cell, 0),
                ']' => op(Code::END, Operand::NONE, cell, 0),
                '.' => op(Code::WRITE, Operand::NONE, cell, 0),
                ',' => op(Code::READ, cell, Operand::NONE, 0),
                '^' if is_grid => op(Code::MOVE_ROW, cell, cell, -1),
                'v' if is_grid => op(Code::MOVE_ROW, cell, cell, 1),
                '*' if is_grid => op(Code::MOVE_PLANE, cell, cell, 1),
                '$' if has_register => op(Code::COPY, register, cell, 0),
                '!' if has_register => op(Code::COPY, cell, register, 0),
                _ => continue,
            });
        }
    }

    /// Appends one op that moves the pointer any distance.
    pub fn leap(&mut self, value: i32) {
        let cell = Operand::cell(self.pointer);
        self.push(Op { code: Code::MOVE, target: cell, left: cell, value, ..Op::default() });
    }

    pub fn finish(self) -> Program {
        let Self { machine, ops, .. } = self;
        let listing = Listing { machine, ops, commands: vec![String::new()], names: Vec::new() };
        Program::verify(listing).expect("the op stream is valid")
    }
}
