//! Holds a paused run in compiled code against one in the interpreter.

use std::time::Duration;

use brainprism::abi::{Code, Place};
use brainprism::observe::{Passage, Pause, Spot, Stepper, Watchpoint};
use brainprism::{Engine, Level, Limits, Settings, Width};

use super::agreement;
use super::case::Case;
use super::notation::brainfuck;

pub fn check(case: &Case, breakpoints: &[Place]) -> Result<(), String> {
    let [seen, expected] = [(Engine::Auto, Level::O2), (Engine::Interpreter, Level::O0)]
        .map(|(engine, level)| pauses(case, breakpoints, engine, level));
    (seen == expected).then_some(()).ok_or_else(|| {
        format!("     saw {seen:?}\nexpected {expected:?}\n{breakpoints:?} {case:?}")
    })
}

/// The state at each breakpoint, at every so many steps between them, and after some loops.
fn pauses(case: &Case, breakpoints: &[Place], engine: Engine, level: Level) -> Vec<String> {
    let settings = agreement::settings(case, engine, level);
    let stepper = Stepper::new(&case.program, &settings, breakpoints).expect("it compiles");
    let (mut input, mut output, mut limits) = (&case.input[..], Vec::new(), Limits::default());
    limits.memory = case.memory;
    let Ok(mut session) = stepper.start(&mut input, &mut output, &limits) else {
        return Vec::new();
    };
    // Only the optimiser finds loops in those.
    let jumps = [Code::JUMP, Code::JUMP_IF_ZERO, Code::JUMP_UNLESS_ZERO];
    let has_jumps = case.program.ops().iter().any(|op| jumps.contains(&op.code));
    let mut pauses = Vec::new();
    while pauses.len() < 60 {
        let (state, turn) = (session.state(), pauses.len() % 8);
        let passage =
            Passage::ahead(state).or(Passage::around(state)).filter(|_| turn == 3 && !has_jumps);
        let pause = match passage {
            Some(passage) => session.go_through(&passage, state.steps() + 20_000),
            None => session.go_to_breakpoint(state.steps() + 3 * u64::from(case.cut)),
        };
        let state = session.state();
        let (place, pointers) = (state.next().map(|it| it.place), Vec::from_iter(state.pointers()));
        let registers = state.registers();
        pauses.push(format!("{pause:?} {} {place:?} {pointers:?} {registers:?}", state.steps()));
        if matches!(pause, Err(_) | Ok(Pause::Finished)) || session.step().is_err() {
            break;
        }
    }
    let steps = session.finish(Ok(())).steps;
    pauses.push(format!("{steps:?} {output:?}"));
    pauses
}

/// Holds the changes that compiled code stops at against those that single steps see.
pub fn check_watchpoint(case: &Case, watchpoint: &Watchpoint) -> Result<(), String> {
    let expected = changes(case, watchpoint, None);
    for engine in [Engine::Auto, Engine::Interpreter] {
        let seen = changes(case, watchpoint, Some(engine));
        if seen != expected {
            let ops = case.program.dump(&|_| String::new());
            return Err(format!(
                "saw {seen:?}\nexpected {expected:?}\n{watchpoint:?} {case:?}\n{ops}"
            ));
        }
    }
    Ok(())
}

/// The first changes that meet a watchpoint, each with its step. With no engine, a step at a time.
fn changes(case: &Case, watchpoint: &Watchpoint, engine: Option<Engine>) -> Vec<(u64, u64, u64)> {
    const STEPS: u64 = 6000;
    let level = engine.map_or(Level::O0, |_| Level::O2);
    let settings = agreement::settings(case, engine.unwrap_or(Engine::Interpreter), level);
    let stepper = Stepper::watching(&case.program, &settings, &[], Some(watchpoint.clone()));
    let (mut input, mut output, mut limits) = (&case.input[..], Vec::new(), Limits::default());
    (limits.memory, limits.steps) = (case.memory, Some(STEPS));
    let stepper = stepper.expect("it compiles");
    let Ok(mut session) = stepper.start(&mut input, &mut output, &limits) else {
        return Vec::new();
    };
    let next = || match engine {
        Some(_) => {
            let change = session.go_to_change(u64::MAX).ok()??;
            Some((session.state().steps(), change.old, change.new))
        }
        None => loop {
            let old = session.state().cell(watchpoint.spot);
            session.step().ok()??;
            let new = session.state().cell(watchpoint.spot);
            if new != old && watchpoint.is_met_by(new) {
                break Some((session.state().steps(), old, new));
            }
        },
    };
    std::iter::from_fn(next).take(40).collect()
}

/// A closed form has no entry, so the interpreter would be left with all of the iterations.
#[test]
fn a_closed_form_that_was_stepped_into_still_skips_its_iterations() {
    let program = brainfuck(&format!(".-[{}>+++[->+<]<-]", ">>>+<<<".repeat(100)));
    let (mut settings, mut limits) = (Settings::default(), Limits::default());
    settings.width = Some(Width::Bits32);
    // So that hours of iterations are a failure, and not a hang.
    limits.time = Some(Duration::from_secs(30));
    let print = program.ops().iter().find(|op| op.code == Code::WRITE).unwrap().place();
    let stepper = Stepper::new(&program, &settings, &[print]).unwrap();
    let (mut input, mut output) = (&[][..], Vec::new());
    let mut session = stepper.start(&mut input, &mut output, &limits).unwrap();
    session.go_to_breakpoint(u64::MAX).unwrap();
    (0..4).for_each(|_| _ = session.step().unwrap());
    assert!(matches!(session.go_to_breakpoint(u64::MAX), Ok(Pause::Finished)));
    assert_eq!(session.state().cell(Spot { x: 2, y: 0, plane: 0 }), (1 << 32) - 3);
}

/// Both sides of [`check`] would pass the loop's end alike, so this says where that is.
#[test]
fn going_through_a_long_loop_stops_just_after_it() {
    let (program, limits) = (brainfuck("-[>-[.-]<-]>+++."), Limits::default());
    let stepper = Stepper::new(&program, &Settings::default(), &[]).unwrap();
    let (mut input, mut output) = (&[][..], Vec::new());
    let mut session = stepper.start(&mut input, &mut output, &limits).unwrap();
    session.step().unwrap();
    let passage = Passage::ahead(session.state()).unwrap();
    assert!(matches!(session.go_through(&passage, u64::MAX), Ok(Pause::Arrived)));
    assert_eq!(session.state().steps(), 2 + 255 * (6 + 255 * 3));
}

/// Each loop has billions of iterations, and takes the cell to just short of the values that are watched.
#[test]
fn a_watched_cell_is_bounded_by_its_highest_and_lowest_value() {
    let (mut settings, mut limits) = (Settings::default(), Limits::default());
    (settings.width, limits.time) = (Some(Width::Bits32), Some(Duration::from_secs(30)));
    for (body, least) in [("+-", 2), ("++--", 3), ("+++---", 4)] {
        let program = brainfuck(&format!("-[->{}<]", body.repeat(50)));
        let spot = Spot { x: 1, y: 0, plane: 0 };
        let watchpoint = Watchpoint { spot, values: least..=u64::MAX, is_negated: false };
        let stepper = Stepper::watching(&program, &settings, &[], Some(watchpoint)).unwrap();
        let (mut input, mut output) = (&[][..], Vec::new());
        let mut session = stepper.start(&mut input, &mut output, &limits).unwrap();
        assert!(matches!(session.go_to_change(u64::MAX), Ok(None)), "{body}");
    }
}
