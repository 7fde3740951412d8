//! A run that never ends by itself stops at whichever limit comes first, on every path.

use std::sync::mpsc;
use std::time::Duration;

use brainprism::abi::{Code, Machine, Op, Operand};
use brainprism::{Cancel, Cause, Engine, Level, Limits, Program, Target};

use super::agreement;
use super::case::Case;
use super::notation::{Ops, brainfuck};

/// Far longer than any limit here. Only a run that has escaped them all takes it.
const FOR_EVER: Duration = Duration::from_secs(60);

/// Runs an endless case under its memory limit, a time limit or a cancel switch, and perhaps steps.
pub fn check(case: Case, choice: usize, steps: Option<u64>, cancels: bool) -> Result<(), String> {
    let (engine, level) = (agreement::ALL.get(choice).copied())
        .filter(|it| it.0 != Engine::Jit || Target::HOST.is_some())
        .unwrap_or((Engine::Interpreter, Level::O0));
    let executable = case.program.compile(&agreement::settings(&case, engine, level));
    let (executable, switch) = (executable.unwrap(), Cancel::default());
    let mut limits = Limits::default();
    (limits.memory, limits.steps, limits.cancel) = (case.memory, steps, Some(switch.clone()));
    limits.time = (!cancels).then_some(Duration::from_millis(3));

    let ((sender, receiver), input) = (mpsc::channel(), case.input.clone());
    std::thread::spawn(move || {
        _ = sender.send(executable.run(&input[..], std::io::sink(), &limits))
    });
    let outcome = receiver.recv_timeout(Duration::from_millis(3)).or_else(|_| {
        cancels.then(|| switch.cancel());
        receiver.recv_timeout(FOR_EVER)
    });
    let problem = match outcome.map(|it| it.result.map_err(|stop| stop.cause)) {
        Err(_) => "it did not stop",
        Ok(Err(Cause::StepLimit)) if steps.is_none() => "it blamed a step limit",
        Ok(Err(Cause::Cancelled)) if !cancels => "it blamed the switch",
        Ok(Err(Cause::TimeLimit)) if cancels => "it blamed a time limit",
        Ok(_) => return Ok(()),
    };
    Err(format!("{problem}: {engine:?} at {level:?} with {steps:?} steps\n{case:?}"))
}

/// Code that does not count is held against the interpreter only on programs that end.
#[test]
fn a_counter_that_steps_over_zero_never_ends_its_loop() {
    for (start, step) in [(1, 0), (1, 2), (3, 2), (2, 4), (5, 6), (4, 8), (64, 128)] {
        for (sign, body) in [("+", ""), ("-", ""), ("-", ">+<"), ("+", ">[-]<")] {
            let endless = format!("[{}{body}]", sign.repeat(step));
            assert_endless(brainfuck(&format!(",{endless}")), &[start], &[3]);
            // Within a product, once earlier rounds have had that compiled.
            let rounds = format!("{}++++[->>,<+[->{endless}<]<]", "><".repeat(20));
            assert_endless(brainfuck(&rounds), &[0, 0, 0, start], &[16, 24, 32, 40]);
        }
    }
}

#[test]
fn a_loop_that_counts_into_another_place_never_ends() {
    let mut ops = Ops::new(Machine { registers: 1, ..Machine::CLASSIC });
    let (target, left, right) = (Operand::register(0), Operand::cell(0), Operand::CONSTANT);
    ops.text(",[");
    ops.push(Op { code: Code::SUBTRACT, target, left, right, value: 1, ..Op::default() });
    ops.text("]");
    assert_endless(ops.finish(), &[3], &[]);
}

fn assert_endless(program: Program, input: &[u8], region_ops: &[u32]) {
    let text = program.dump(&|_| String::new());
    let (case, mut limits) = (Case::plain(program, input.into()), Limits::default());
    limits.time = Some(Duration::from_millis(1));
    let in_regions = region_ops.iter().map(|&it| (Level::O2, Some(it)));
    for (level, region_ops) in [(Level::O1, None), (Level::O2, None)].into_iter().chain(in_regions)
    {
        let mut settings = agreement::settings(&case, Engine::Auto, level);
        settings.region_ops = region_ops;
        let executable = case.program.compile(&settings).unwrap();
        let ending = executable.run(input, std::io::sink(), &limits).result;
        let is_endless = matches!(&ending, Err(stop) if matches!(stop.cause, Cause::TimeLimit));
        assert!(is_endless, "{text} on {input:?} at {level:?}: {ending:?}");
    }
}
