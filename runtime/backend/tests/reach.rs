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
fn a_loop_of_any_length_turns_and_is_skipped() {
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

/// Assembles for aarch64 a branch from label 0 over `gap` bytes to an `Exit(1)`, and runs it if the
/// host can. Gives the bytes of the branch, and those that were put into the gap.
fn aarch64_branch(gap: u32, forwards: bool, conditional: bool) -> (u32, u32) {
    let [branch, after, to, start, end] = [0, 1, 2, 3, 4].map(Label);
    let jump = match conditional {
        true => Instruction::Branch { test: !COUNTING, to },
        false => Instruction::Jump(to),
    };
    let source = [Instruction::Bind(branch), jump, Instruction::Bind(after), Instruction::Exit(2)];
    let target = [Instruction::Bind(to), Instruction::Exit(1)];
    let (first, last): (&[_], &[_]) =
        if forwards { (&source, &target) } else { (&target, &source) };
    let (assembly, ()) = assemble(Target::Aarch64, Extensions::Detected, |assembler| {
        first.iter().for_each(|&it| assembler.emit(it));
        assembler.emit(Instruction::Bind(start));
        filler(gap).for_each(|it| assembler.emit(it));
        assembler.emit(Instruction::Bind(end));
        last.iter().for_each(|&it| assembler.emit(it));
    });
    let length =
        |from: Label, to: Label| assembly.labels[to.0 as usize] - assembly.labels[from.0 as usize];
    let lengths = (length(branch, after), length(start, end) - gap);
    if Target::HOST == Some(Target::Aarch64) {
        let code = Native::load(assembly).unwrap();
        // SAFETY: the code touches no memory.
        assert_eq!(unsafe { code.enter(&Context::new(), code.address(branch)) }, 1, "{gap}");
    }
    lengths
}

#[test]
fn an_aarch64_branch_backwards_is_as_short_as_its_distance_allows() {
    const FAR: u32 = 128 * MEBIBYTE;
    // The target's exit takes 8 bytes, and a conditional branch puts 4 before its jump.
    for (distance, conditional, bytes) in [
        (MEBIBYTE, true, 4),
        (MEBIBYTE + 4, true, 8),
        (FAR - 4, true, 8),
        (FAR, true, 16),
        (FAR, false, 4),
        (FAR + 4, false, 12),
    ] {
        assert_eq!(aarch64_branch(distance - 8, false, conditional), (bytes, 0), "{distance}");
    }
}

#[test]
fn an_aarch64_branch_forwards_gets_one_veneer_and_only_near_the_end_of_its_reach() {
    const ISLAND: u32 = 16;
    assert_eq!(aarch64_branch(MEBIBYTE - 512, true, true), (4, 0));
    for gap in (MEBIBYTE - 320..MEBIBYTE - 224).step_by(4) {
        assert!(matches!(aarch64_branch(gap, true, true), (4, 0 | ISLAND)), "{gap}");
    }
    // The veneer is about 256 bytes short of 1 MiB into the gap, and has 128 MiB of its own.
    for gap in [MEBIBYTE, 129 * MEBIBYTE - 512, 129 * MEBIBYTE] {
        assert_eq!(aarch64_branch(gap, true, true), (4, ISLAND), "{gap}");
    }
}
