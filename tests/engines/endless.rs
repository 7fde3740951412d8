//! A run that never ends by itself stops at whichever limit comes first, on every path.

use std::sync::mpsc;
use std::time::Duration;

use brainprism::{Cancel, Cause, Engine, Level, Limits, Target};

use super::agreement;
use super::generator::Case;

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
