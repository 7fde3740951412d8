//! Writes a Brainfuck program of any size, working out its output on the way.
//!
//! Each block reads a byte, so that nothing can be computed at compile time, and runs once, so
//! that the time is that of loading and of cold code.

use fastrand::Rng;

const CELLS: usize = 12;

#[derive(Default)]
pub struct Generated {
    pub code: String,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
    tape: [u8; CELLS],
    pointer: usize,
}

/// A program of `size` bytes, or up to one block more. A smaller one is the start of a larger.
pub fn program(size: usize) -> Generated {
    let mut random = Rng::with_seed(1);
    let mut program = Generated::default();
    let mut cells: [usize; CELLS] = std::array::from_fn(|cell| cell);
    while program.code.len() < size {
        random.shuffle(&mut cells);
        let [first, second, third, ..] = cells;
        program.read(first, random.u8(..));
        program.multiply(first, second, random.u8(1..8));
        program.print_and_move_unless_zero(second, third);
        program.code.push('\n');
    }
    program
}

impl Generated {
    /// Leaves the pointer on cells that the program has not used.
    pub fn move_on(&mut self) {
        self.at(CELLS, "");
    }

    /// Moves to a cell, and appends commands that end there.
    pub fn at(&mut self, cell: usize, commands: &str) {
        let step = if cell < self.pointer { "<" } else { ">" };
        self.code.push_str(&step.repeat(cell.abs_diff(self.pointer)));
        self.code.push_str(commands);
        self.pointer = cell;
    }

    fn read(&mut self, cell: usize, byte: u8) {
        self.at(cell, ",");
        self.input.push(byte);
        self.tape[cell] = byte;
    }

    fn multiply(&mut self, from: usize, to: usize, factor: u8) {
        self.at(from, "[-");
        self.at(to, &"+".repeat(factor.into()));
        self.at(from, "]");
        self.tape[to] = self.tape[to].wrapping_add(self.tape[from].wrapping_mul(factor));
        self.tape[from] = 0;
    }

    fn print_and_move_unless_zero(&mut self, from: usize, to: usize) {
        self.at(from, "[.");
        self.output.extend(Some(self.tape[from]).filter(|&byte| byte != 0));
        self.multiply(from, to, 1);
        self.at(from, "]");
    }
}
