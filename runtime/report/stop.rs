//! What to tell the user of a run that did not finish.

use brainprism_runtime::abi::Place;
use brainprism_runtime::{Cause, Limits, Message, Severity};

use crate::size::shown_size;

/// Says what stopped a run at `place`, names the flag of any limit, and suggests what to do.
pub fn stopped(cause: &Cause, place: Option<Place>, limits: &Limits) -> Message {
    const RAISE: &str = "raise the limit, or leave it out";
    let error = |text| Message::new(Severity::Error, text);
    let memory = shown_size(limits.memory);
    let (text, help) = match cause {
        Cause::Input(why) => {
            return error(format!(
                "cannot read the program's input: {}",
                brainprism_os::describe(why)
            ));
        }
        Cause::StepLimit => {
            (format!("stopped at the limit of --max-steps {}", limits.steps.unwrap_or(0)), RAISE)
        }
        Cause::TimeLimit => {
            let seconds = limits.time.unwrap_or_default().as_secs_f64();
            (format!("stopped at the limit of --timeout {seconds}"), RAISE)
        }
        Cause::MemoryLimit => (
            format!("the pointer moved beyond the limit of --max-memory {memory}"),
            "look for a loop that moves the pointer without end, or raise the limit",
        ),
        Cause::OutOfMemory => (
            format!("{cause}, though --max-memory {memory} would allow it"),
            "look for a loop that moves the pointer without end, or see `ulimit -v`",
        ),
        Cause::CountOverflow => {
            (cause.to_string(), "`run` and a sampled `profile` do not count steps")
        }
        Cause::DivisionByZero => (cause.to_string(), "test the divisor before this command"),
        Cause::CallDepth => (cause.to_string(), "look for a recursion that never ends"),
        _ => return error(cause.to_string()),
    };
    let mut message = error(text).help(help);
    message.place = place;
    message
}
