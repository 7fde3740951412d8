//! `--last`: the final steps of a run, which are known to be that only once it has ended.
//!
//! A run that ends by itself is repeated up to them. One that is stopped from outside could as well
//! have been stopped a moment later, so it takes a few more steps, and those are its last.

use std::io;

use brainprism_os::signals;
use brainprism_runtime::observe::{Session, Stepper};
use brainprism_runtime::{Cause, Limits};

use super::report::Report;
use crate::execution::Execution;
use crate::output::failure::{Failure, Result, Status};
use crate::output::patience;
use brainprism_report::trace::{Lines, Step};

/// No more steps than this are taken after a run was to stop.
const MOST_FURTHER_STEPS: u64 = 100_000;

/// Takes `count` more steps of a run that `result` ended, and gives their lines, if it can take all.
/// A run that meanwhile comes to an end of its own gets that as its result.
pub fn further_steps(
    session: &mut Session,
    result: &mut std::result::Result<(), Cause>,
    count: u64,
    lines: &mut dyn Lines,
) -> Option<String> {
    let is_from_outside = matches!(result, Err(Cause::Cancelled | Cause::TimeLimit));
    (is_from_outside && count <= MOST_FURTHER_STEPS && session.reprieve(patience::GRACE / 3))
        .then_some(())?;
    let mut text = String::new();
    // The stop may have fallen between the ops of one command, so the first step is not shown.
    for is_shown in (0..=count).map(|index| index > 0) {
        match session.step() {
            Ok(Some(command)) if is_shown => {
                let step = Step { command, printed: session.printed(), state: session.state() };
                lines.push(&step, &mut text).ok()?;
            }
            Ok(Some(_)) => {}
            Err(Cause::TimeLimit) => return None,
            ending => {
                *result = ending.map(drop);
                return None;
            }
        }
    }
    Some(text)
}

/// Runs the program again on the input that it had, and reports the steps between two counts.
pub fn replay(
    report: &mut Report,
    stepper: &Stepper,
    execution: &Execution,
    [start, end]: [u64; 2],
) -> Result {
    let lost = |why: &str| {
        let (text, first) = (format!("the last steps are not all shown: {why}"), start + 1);
        let help = format!("--from {first} --steps {} shows them, in one run", end - start);
        Failure::new(Status::Limit, text).help(help)
    };
    let mut input =
        execution.input.replay().ok_or_else(|| lost("the input was too much to keep"))?;
    let (mut limits, mut output) = (Limits::default(), io::sink());
    (limits.steps, limits.memory) = (Some(end), execution.limits.memory);
    // Ctrl-C may be what ended the first run. After a request to terminate, the clock decides.
    signals::forget_interrupt();
    limits.cancel = execution.limits.cancel.clone().filter(|_| !signals::is_terminated());
    limits.time = patience::time_left();
    let result = stepper.start(&mut input, &mut output, &limits).and_then(|mut session| {
        session.go_to(start)?;
        report.write(&mut session, end - start, None)
    });
    match result {
        Err(Cause::TimeLimit) => Err(lost("there was no time left to run up to them again")),
        Err(Cause::Cancelled) => Err(Failure::quiet(Status::Interrupted)),
        // Otherwise this ends as the first run did, which is dealt with.
        _ => Ok(()),
    }
}
