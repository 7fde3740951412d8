//! Seeded sequences of every instruction, with registers that often alias.

use super::*;

pub(super) const OPERATORS: [Operator; 6] = [
    Operator::Add,
    Operator::Subtract,
    Operator::Multiply,
    Operator::And,
    Operator::Or,
    Operator::Xor,
];

/// A number that is likely to be at the edge of an encoding, or to equal another in its low bytes.
pub(super) fn value(random: &mut Rng) -> i64 {
    let near_power = (1_i64 << random.u32(0..64)).wrapping_add(random.i64(-1..=1));
    match random.u8(0..8) {
        0 | 1 => 0,
        2 => random.i64(-2..=9),
        3 => near_power,
        4 => near_power.wrapping_neg(),
        5 => random.i64(..) << (8 << random.u32(0..3)) | random.i64(0..2),
        6 => random.i64(..) >> random.u32(0..64),
        _ => random.i64(..),
    }
}

impl Script<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// Any register but the context, and mostly one of a few.
    fn target(&mut self) -> Register {
        let end = if self.random.u8(0..3) == 0 { self.assembler.registers() } else { 5 };
        Register(self.random.u8(1..end))
    }

    fn source(&mut self) -> Register {
        if self.random.u8(0..20) == 0 { Register::CONTEXT } else { self.target() }
    }

    fn register_or_constant(&mut self) -> Operand {
        match self.random.bool() {
            true => self.source().into(),
            false => Operand::Constant(value(&mut self.random)),
        }
    }

    /// An address that is valid for the next instruction.
    fn address(&mut self, size: Size) -> Address {
        let base = match self.random.u8(0..4) {
            0 => return self.pick(&model::FIELDS).address(),
            1 => self.target(),
            _ => Register::POINTER,
        };
        let (offset, index) = (value(&mut self.random) as i32, self.random.usize(0..32));
        self.aim(base, offset, index * size as usize)
    }

    fn test(&mut self) -> Test {
        let (size, relation) = (self.pick(&SIZES), self.pick(&RELATIONS));
        let (left, right) = match self.random.u8(0..4) {
            0 => (self.address(size).into(), self.register_or_constant()),
            1 => (self.source().into(), self.address(size).into()),
            _ => (self.source().into(), self.register_or_constant()),
        };
        Test { size, left, relation, right }
    }

    fn computation(&mut self, to: Register) -> Instruction {
        let size = self.pick(&[Size::Word, Size::Long]);
        let (size, operator, right) = match self.random.u8(0..8) {
            0 => (size, Operator::Divide, self.source().into()),
            2 if size == Size::Long => (size, Operator::MultiplyHigh, self.source().into()),
            1 => {
                let by = self.random.i64(0..8 * size as i64);
                (size, Operator::ShiftRight, Operand::Constant(by))
            }
            _ => (size, self.pick(&OPERATORS), self.register_or_constant()),
        };
        Instruction::Compute { size, operator, to, left: self.source(), right }
    }

    fn instruction(&mut self) -> Instruction {
        let (size, to) = (self.pick(&SIZES), self.target());
        match self.random.u8(0..11) {
            0 => Instruction::Move { size, to, from: self.register_or_constant() },
            1 => Instruction::Move { size, to, from: self.address(size).into() },
            2 => {
                let from = self.register_or_constant();
                Instruction::Store { size, to: self.address(size), from }
            }
            3 => {
                let (subtract, by) = (self.random.bool(), self.register_or_constant());
                Instruction::Update { size, subtract, to: self.address(size), by }
            }
            4 => {
                let (base, factor) = (self.source(), value(&mut self.random) as i32);
                Instruction::MultiplyAdd { to, base, value: self.source(), factor }
            }
            5 => Instruction::Flag { to, test: self.test() },
            6 => {
                let (then, otherwise) = (self.source(), self.source());
                Instruction::Select { to, test: self.test(), then, otherwise }
            }
            _ => self.computation(to),
        }
    }

    /// One instruction, and often a branch on what it wrote, which back ends take short cuts for.
    fn statement(&mut self) {
        let instruction = self.instruction();
        self.emit(instruction);
        let (size, left) = match instruction {
            Instruction::Store { size, to, .. } | Instruction::Update { size, to, .. } => {
                (size, to.into())
            }
            Instruction::Move { to, .. }
            | Instruction::Compute { to, .. }
            | Instruction::Flag { to, .. } => (Size::Long, to.into()),
            _ => return,
        };
        if self.random.u8(0..3) == 0 {
            let (size, relation) = (self.pick(&SIZES).min(size), self.pick(&RELATIONS));
            let other = self.register_or_constant();
            let right = self.pick(&[Operand::Constant(0), other]);
            self.skip_if(Test { size, left, relation, right });
        }
    }

    fn skip_if(&mut self, test: Test) {
        let to = self.label();
        let free = Register(self.target().0.max(Register::FUEL.0 + 1));
        let amounts = [free.into(), Operand::Constant(value(&mut self.random))];
        let spend = Instruction::Spend { amount: self.pick(&amounts), to };
        let branch = Instruction::Branch { test, to };
        let jump = self.pick(&[branch, branch, branch, spend]);
        self.emit(jump);
        if let Instruction::Spend { amount: Operand::Register(spoilt), .. } = jump {
            let from = Register::FUEL.into();
            self.emit(Instruction::Move { size: Size::Long, to: spoilt, from });
        }
        self.statement();
        if self.random.u8(0..8) == 0 {
            self.emit(Instruction::Align);
        }
        self.emit(Instruction::Bind(to));
    }

    /// Work on neighbouring cells of one size, as programs do it and the portable back end fuses
    /// it.
    fn cell_work(&mut self, size: Size) {
        let (pointer, bytes) = (Register::POINTER, size as i32);
        let [one, other, third] = [(); 3].map(|()| Register(self.random.u8(3..6)));
        let cell = Address { base: pointer, offset: self.random.i32(-3..4) * bytes };
        let (factor, subtract) = (self.random.i32(-2..3), self.random.bool());
        let (number, zero) = (Operand::Constant((factor * bytes).into()), Operand::Constant(0));
        let (relation, operator) = (self.pick(&RELATIONS[..2]), Operator::Add);
        let (to, operand) = (self.label(), self.pick(&[number, one.into()]));
        let tested = self.pick(&[cell.into(), one.into()]);
        let bound = Test {
            size: Size::Long,
            left: pointer.into(),
            relation: self.pick(&RELATIONS[2..]),
            right: self.pick(&[Field::Low, Field::High]).address().into(),
        };
        let instruction = self.pick(&[
            Instruction::Move { size, to: one, from: cell.into() },
            Instruction::Store { size, to: cell, from: operand },
            Instruction::Update { size, subtract, to: cell, by: operand },
            Instruction::MultiplyAdd { to: one, base: other, value: third, factor },
            Instruction::Compute {
                size: Size::Word,
                operator,
                to: other,
                left: third,
                right: operand,
            },
            Instruction::Compute {
                size: Size::Long,
                operator,
                to: pointer,
                left: pointer,
                right: number,
            },
            Instruction::Branch { test: Test { size, left: tested, relation, right: zero }, to },
            Instruction::Branch { test: bound, to },
        ]);
        self.emit(instruction);
        if self.random.u8(0..4) > 0 {
            self.cell_work(size);
        }
        self.emit(Instruction::Bind(to));
    }
}

pub(super) fn write(script: &mut Script) {
    for _ in 0..10_000 {
        script.case(|script| {
            (0..script.random.u8(1..5)).for_each(|_| script.statement());
            let test = script.test();
            script.exit_if(test);
        });
    }
}

#[test]
fn random_instructions_agree_with_the_model() {
    check(write);
}

#[test]
fn random_work_on_cells_agrees_with_the_model() {
    check(|script| {
        for size in SIZES.into_iter().cycle().take(8_000) {
            script.case(|script| {
                script.aim(Register::POINTER, 0, Arena::BYTES / 2);
                (0..4).for_each(|_| script.cell_work(size));
            });
        }
    });
}
