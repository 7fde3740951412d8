//! What becomes of loops that are spelt with jumps.

use brainprism::abi::{Code, Op, Operand};
use brainprism::observe::Counter;
use brainprism::{Cause, Limits, Program, Settings};

use super::jumps::{SPELLINGS, spell, with_ops};
use super::notation::brainfuck;

/// Brainfuck with its brackets so spelt. In it `.` stands for a break out of `levels` loops if the
/// cell is zero, unless that is 0.
fn respelt(text: &str, [opening, closing]: [&str; 2], levels: usize) -> Program {
    let (program, mut ops, mut open) = (brainfuck(text), Vec::new(), Vec::new());
    for (first, &op) in (0..).step_by(3).zip(program.ops()) {
        match op.code {
            Code::LOOP => {
                open.push(first);
                spell(opening, op, first, &mut ops);
            }
            Code::END => spell(closing, op, open.pop().unwrap(), &mut ops),
            Code::WRITE if levels > 0 => spell("0b", op, open[open.len() - levels], &mut ops),
            _ => ops.push(op),
        }
    }
    with_ops(&program, ops)
}

fn ir(program: &Program) -> String {
    program.dump_ir(&Settings::default(), &|_| String::new()).unwrap()
}

#[test]
fn each_spelling_of_a_loop_is_optimised_as_brackets_are() {
    let text = ",>,<[>[->+>+<<]>>[-<<+>>]<<<-]>>.[>]<[[-]<.],[[.-]>,]";
    for spelling in &SPELLINGS {
        assert_eq!(ir(&respelt(text, *spelling, 0)), ir(&brainfuck(text)), "{spelling:?}");
    }
}

#[test]
fn a_loop_with_breaks_is_compiled_and_profiled_as_a_loop() {
    let program = respelt("+++[>+++++[->+<--.+]<-]>>+", SPELLINGS[0], 2);
    assert!(!ir(&program).contains("goto"), "{}", ir(&program));
    let counter = Counter::new(&program, &Settings::default()).unwrap();
    let (_, profile) = counter.run(&mut &[][..], &mut Vec::new(), &Limits::default()).unwrap();
    let iterations = profile.loops.iter().map(|it| it.counts.unwrap().iterations);
    assert_eq!(Vec::from_iter(iterations), [2, 1]);
}

#[test]
fn a_hundred_thousand_loops_in_a_row_or_in_a_nest_are_recovered() {
    let nest = format!("+{}-{}+.", "[".repeat(100_000), "]".repeat(100_000));
    for text in [nest, "+[-]".repeat(100_000) + "+."] {
        for spelling in &SPELLINGS[..2] {
            let executable = respelt(&text, *spelling, 0).compile(&Settings::default()).unwrap();
            let mut output = Vec::new();
            executable.run(&[][..], &mut output, &Limits::default()).result.unwrap();
            assert_eq!(output, [1]);
        }
    }
}

#[test]
fn a_cycle_with_no_step_is_given_one() {
    let plain = Op { repeat: 1, ..Op::default() };
    let bracket = |code| Op { code, left: Operand::CONSTANT, value: 1, ..plain };
    let spins = [
        [Code::LOOP, Code::END].map(bracket),
        [Code::LABEL, Code::JUMP].map(|code| Op { code, ..plain }),
    ];
    for ops in spins {
        let (program, mut limits) = (with_ops(&brainfuck(""), ops.into()), Limits::default());
        limits.steps = Some(100);
        let outcome =
            program.compile(&Settings::default()).unwrap().run(&[][..], Vec::new(), &limits);
        assert!(matches!(outcome.result.unwrap_err().cause, Cause::StepLimit));
    }
}
