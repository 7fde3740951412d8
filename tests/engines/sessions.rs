//! Holds a paused run in compiled code against one in the interpreter.

use brainprism::abi::Place;
use brainprism::observe::{Pause, Stepper};
use brainprism::{Engine, Level, Limits};

use super::agreement;
use super::generator::Case;

pub fn check(case: &Case, breakpoints: &[Place]) -> Result<(), String> {
    let [seen, expected] = [(Engine::Auto, Level::O2), (Engine::Interpreter, Level::O0)]
        .map(|(engine, level)| pauses(case, breakpoints, engine, level));
    (seen == expected).then_some(()).ok_or_else(|| {
        format!("     saw {seen:?}\nexpected {expected:?}\n{breakpoints:?} {case:?}")
    })
}

/// The state at each breakpoint, and at every so many steps between them.
fn pauses(case: &Case, breakpoints: &[Place], engine: Engine, level: Level) -> Vec<String> {
    let settings = agreement::settings(case, engine, level);
    let stepper = Stepper::new(&case.program, &settings, breakpoints).expect("it compiles");
    let (mut input, mut output, mut limits) = (&case.input[..], Vec::new(), Limits::default());
    limits.memory = case.memory;
    let Ok(mut session) = stepper.start(&mut input, &mut output, &limits) else {
        return Vec::new();
    };
    let mut pauses = Vec::new();
    while pauses.len() < 60 {
        let goal = session.state().steps() + 3 * u64::from(case.cut);
        let pause = session.go_to_breakpoint(goal);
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
