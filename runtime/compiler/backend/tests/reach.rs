//! Branches on both sides of each distance at which an encoding runs out.

use super::*;

const COUNT: Register = Register(3);
const MEBIBYTE: u32 = 1 << 20;

/// Holds unless the count is zero.
const COUNTING: Test = Test {
    size: Size::Word,
    left: Operand::Register(COUNT),
    relation: Relation::Unequal,
    right: Operand::Constant(0),
};

fn add(to: Register, by: i64) -> Instruction {
    let (size, operator) = (Size::Word, Operator::Add);
    Instruction::Compute { size, operator, to, left: to, right: Operand::Constant(by) }
}

/// Instructions that take this many bytes on aarch64.
fn filler(bytes: u32) -> impl Iterator<Item = Instruction> {
    let from = Operand::Constant(0x1111_2222_3333_4444);
    let long = Instruction::Move { size: Size::Long, to: Register(5), from };
    let short = std::iter::repeat_n(add(Register(4), 1), bytes as usize % 16 / 4);
    std::iter::repeat_n(long, bytes as usize / 16).chain(short)
}

#[test]
fn a_loop_of_any_length_iterations_and_is_skipped() {
    let short = (0..160).step_by(4);
    let long = (MEBIBYTE - 16..=MEBIBYTE + 8).step_by(4).chain([MEBIBYTE - 256, 3 * MEBIBYTE]);
    check(|script| {
        for bytes in short.clone().chain(long.clone()) {
            let (end, again) = (script.label(), script.label());
            script.case(|script| {
                script.set(COUNT, 0);
                script.emit(Instruction::Branch { test: !COUNTING, to: end });
            });
            script.case(|script| {
                script.set(COUNT, 2);
                script.emit(Instruction::Bind(again));
                filler(bytes).for_each(|it| script.emit(it));
                script.emit(add(COUNT, -1));
                script.emit(Instruction::Branch { test: COUNTING, to: again });
                script.emit(Instruction::Bind(end));
            });
        }
    });
}

#[test]
fn a_crowd_of_branches_reaches_stubs_and_routines_at_the_very_end() {
    check(|script| {
        let stubs: Vec<Label> = (0..200_000).map(|_| script.label()).collect();
        for group in stubs.chunks(1000) {
            script.case(|script| {
                script.aim(Register::POINTER, 0, Arena::BYTES / 2);
                script.emit(Instruction::Scan { size: Size::Byte, offset: 0, stride: 1 });
                let count = script.random.i64(1..1100);
                script.set(COUNT, count);
                for &to in group {
                    script.emit(add(COUNT, -1));
                    script.emit(Instruction::Branch { test: !COUNTING, to });
                }
            });
        }
        for stub in stubs {
            script.emit(Instruction::Bind(stub));
            script.emit(Instruction::Exit(stub.0));
        }
    });
}
