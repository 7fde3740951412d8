//! `--last`: the final steps of a run, which are known to be that only once it has ended.
//!
//! The run keeps its past, so they are taken again from its last checkpoint.

use std::io;

use brainprism_os::signals;
use brainprism_runtime::observe::{Past, Stepper};
use brainprism_runtime::{Cause, Limits};

use super::report::Report;
use crate::output::failure::{Failure, Result, Status};
use crate::output::patience;

/// Reports the steps between two counts, of a run that had these `limits`.
pub fn replay(
    report: &mut Report,
    stepper: &Stepper,
    past: Past,
    limits: &Limits,
    [start, end]: [u64; 2],
) -> Result {
    let lost = |why: &str| {
        let (text, first) = (format!("the last steps are not all shown: {why}"), start + 1);
        let help = format!("--from {first} --steps {} shows them, in one run", end - start);
        Failure::new(Status::Limit, text).help(help)
    };
    let (mut limits, mut input, mut output) = (limits.clone(), io::empty(), io::sink());
    // Ctrl-C may be what ended the run. After a request to terminate, the clock decides.
    signals::forget_interrupt();
    limits.cancel.take_if(|_| signals::is_terminated());
    (limits.steps, limits.time, limits.on_endless_reading) =
        (Some(end), patience::time_left(), None);
    let result = stepper.start(&mut input, &mut output, &limits).and_then(|mut session| {
        session.keep(past)?;
        session.go_to(start)?;
        let first = session.state().steps();
        report.write(&mut session, end - first, None).map(|_| first)
    });
    match result {
        Ok(first) if first > start => Err(lost("the input was too much to keep")),
        Err(Cause::TimeLimit) => Err(lost("there was no time left to run up to them again")),
        Err(Cause::Cancelled) => Err(Failure::quiet(Status::Interrupted)),
        // Otherwise this ends as the run did, which is dealt with.
        _ => Ok(()),
    }
}
