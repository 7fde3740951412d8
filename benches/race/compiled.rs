//! Writes a program of any size in the shape of a compiler's output, and works out what it prints.
//!
//! It is a machine with a two-level program counter, which is decoded by chains of tests. Each case
//! is a basic block of arithmetic on registers, and jumps to one of two others, mostly near the
//! start. Every cycle also touches memory that is far away.

use fastrand::Rng;

use crate::generate::Generated;

/// The counters of the outer loops are in the cells before these.
const NEXT: [usize; 2] = [3, 4];
/// Each key, and the coin that picks a jump, is followed by the two cells that testing it takes.
const KEYS: [usize; 2] = [5, 8];
const COIN: usize = 11;
const TEMPORARY: usize = 14;
const FIRST_REGISTER: usize = 15;
const REGISTERS: usize = 12;
const MEMORY: usize = 200_000;

const STATEMENTS: usize = 24;
/// About how long a block's text is.
const BLOCK_BYTES: usize = 1500;
/// The cycles between one byte of output and the next, and the bytes in a line.
const CYCLES: usize = 25;
const LINE: usize = 250;

struct Block {
    /// Each adds a multiple of one register to another, and then a number to the first.
    statements: Vec<([usize; 2], [u8; 2])>,
    toss: u8,
    /// Where to go as a rule, and where if the coin is zero.
    targets: [usize; 2],
}

/// A program of about `size` bytes, which runs for 6,250 cycles times `lines`.
pub fn program(size: usize, lines: u8) -> Generated {
    let (mut random, count) = (Rng::with_seed(2), (size / BLOCK_BYTES).clamp(1, 1 << 16));
    let blocks = Vec::from_iter((0..count).map(|_| Block::new(&mut random, count)));
    let mut program = Generated::default();
    for (counter, times) in [lines.into(), LINE, CYCLES].into_iter().enumerate() {
        program.at(counter, &("+".repeat(times) + "[-"));
    }
    for (next, key) in NEXT.into_iter().zip(KEYS) {
        program.at(key, "[-]");
        drain(&mut program, next, &[(key, 1)]);
    }
    for page in blocks.chunks(256) {
        when_zero(&mut program, KEYS[0], |program| {
            for block in page {
                when_zero(program, KEYS[1], |program| block.write(program));
                program.at(KEYS[1], "-");
            }
        });
        program.at(KEYS[0], "-");
    }
    drain(&mut program, FIRST_REGISTER, &[(MEMORY, 1)]);
    program.at(2, "]");
    program.at(MEMORY, ".");
    program.at(1, "]");
    program.at(0, "]");
    program.output = run(&blocks, usize::from(lines) * LINE);
    program
}

fn run(blocks: &[Block], bytes: usize) -> Vec<u8> {
    let (mut registers, mut coin, mut memory, mut next) = ([0u8; REGISTERS], 0u8, 0u8, 0);
    let mut cycle = || {
        let Block { statements, toss, targets } = &blocks[next];
        for &([from, to], [factor, number]) in statements {
            registers[to] = registers[to].wrapping_add(registers[from].wrapping_mul(factor));
            registers[from] = registers[from].wrapping_add(number);
        }
        coin = coin.wrapping_add(*toss);
        next = targets[usize::from(coin == 0)];
        memory = memory.wrapping_add(std::mem::take(&mut registers[0]));
        memory
    };
    (0..bytes).map(|_| (0..CYCLES).fold(0, |_, _| cycle())).collect()
}

impl Block {
    fn new(random: &mut Rng, count: usize) -> Self {
        let statement = |_| {
            let from = random.usize(..REGISTERS);
            let to = (from + random.usize(1..REGISTERS)) % REGISTERS;
            ([from, to], [random.u8(1..4), random.u8(..4)])
        };
        let statements = (0..STATEMENTS).map(statement).collect();
        let targets = [3, 1].map(|skew| (random.f64().powi(skew) * count as f64) as usize);
        Self { statements, toss: 2 * random.u8(..4) + 1, targets }
    }

    fn write(&self, program: &mut Generated) {
        for &(registers, [factor, number]) in &self.statements {
            let [from, to] = registers.map(|it| FIRST_REGISTER + it);
            drain(program, from, &[(to, factor), (TEMPORARY, 1)]);
            drain(program, TEMPORARY, &[(from, 1)]);
            program.at(from, &"+".repeat(number.into()));
        }
        let jump = |program: &mut Generated, target: usize| {
            for (cell, part) in NEXT.into_iter().zip([target / 256, target % 256]) {
                program.at(cell, &("[-]".to_owned() + &"+".repeat(part)));
            }
        };
        program.at(COIN, &"+".repeat(self.toss.into()));
        jump(program, self.targets[0]);
        when_zero(program, COIN, |program| jump(program, self.targets[1]));
    }
}

/// Empties a cell into others, each times a factor.
fn drain(program: &mut Generated, from: usize, targets: &[(usize, u8)]) {
    program.at(from, "[-");
    for &(to, factor) in targets {
        program.at(to, &"+".repeat(factor.into()));
    }
    program.at(from, "]");
}

fn when_zero(program: &mut Generated, cell: usize, body: impl FnOnce(&mut Generated)) {
    program.at(cell, ">+<[>-]>[-<");
    body(program);
    program.at(cell, ">>]<<");
}
