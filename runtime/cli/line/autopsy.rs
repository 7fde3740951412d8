//! What the message of a fault or a limit adds: the step, and the command that traces up to it.

use std::io;
use std::time::Duration;

use brainprism_runtime::{Cause, Stop};

use crate::commands::trace;
use crate::execution::Execution;
use crate::line::grammar;

/// How many steps the command shows.
const STEPS: u64 = 20;
/// The longest that a run is repeated for, to count its steps.
const LONGEST_REPEAT: Duration = Duration::from_secs(3);
/// No command is spelt out with more bytes than this, nor with more of the program's input.
const LONGEST_COMMAND: usize = 1000;
const LONGEST_INPUT: usize = 100;

/// The flags that change no step, or that would write over what the run has left.
const LEFT_OUT: [&str; 7] =
    ["engine", "level", "disable_pass", "region_ops", "output", "dump", "silent"];

impl Execution<'_> {
    /// The lines of help for a run that stopped, after `steps` if it counted them.
    pub fn autopsy(&self, stop: &Stop, steps: Option<u64>) -> Vec<String> {
        let step = steps.or_else(|| self.count_steps_to(stop));
        let (when, flags) = match step {
            // A built program has no `trace`.
            _ if self.subject.loaded.program.calls_dialect()
                || self.context.matches.subcommand().is_none() =>
            {
                return Vec::from_iter(step.map(|step| format!("it stopped at step {step}")));
            }
            Some(0 | u64::MAX) => return Vec::new(),
            Some(step) => {
                let from = step.saturating_sub(STEPS) + 1;
                let flags = format!("--from {from} --steps {}", step + 1 - from);
                (format!("it stopped at step {step}; to see the steps up to there"), flags)
            }
            None => {
                let when =
                    "this run did not count its steps; to see the last ones, and their numbers";
                (when.into(), format!("--last {STEPS}"))
            }
        };
        let is_kept = |it: &clap::Arg| {
            let id = it.get_id().as_str();
            it.get_help_heading() != Some(trace::HEADING)
                && !LEFT_OUT.contains(&id)
                && (id != "timeout" || step.is_none())
        };
        let mut words = grammar::given_for("trace", self.context, is_kept);
        let mut condition = "";
        match self.input.bytes() {
            _ if !self.reads_standard_input => {}
            Some([]) => {}
            Some(bytes) if bytes.len() <= LONGEST_INPUT && quoted(bytes).is_some() => {
                words.extend([b"--input".to_vec(), bytes.to_vec()]);
            }
            _ => condition = ", with the same input",
        }
        let words: Option<Vec<_>> = words.iter().map(|word| quoted(word)).collect();
        let words = words.map(|words| words.join(" ")).filter(|it| it.len() <= LONGEST_COMMAND);
        let words = words.unwrap_or_else(|| "PROGRAM-AND-FLAGS".into());
        vec![format!("{when}{condition}, run"), format!("brainprism trace {words} {flags}")]
    }

    /// Runs the program again in code that counts, if it is sure to stop in the same way.
    fn count_steps_to(&self, stop: &Stop) -> Option<u64> {
        let is_certain = stop.cause.is_fault() || matches!(stop.cause, Cause::MemoryLimit);
        (is_certain
            && !self.subject.loaded.program.calls_dialect()
            && !self.context.reporter.silent)
            .then_some(())?;
        let (mut settings, mut limits) = (self.settings.clone(), self.limits.clone());
        (settings.count_steps, settings.keep_image) = (true, false);
        let left = limits.time.map_or(LONGEST_REPEAT, |it| it.saturating_sub(self.began.elapsed()));
        limits.time = Some(left.min(LONGEST_REPEAT));
        let counting = self.subject.loaded.program.compile(&settings).ok()?;
        let again = counting.run(self.input.replay()?, io::sink(), &limits);
        let Stop { cause, place, .. } = again.result.err()?;
        again.steps.filter(|_| (cause.to_string(), place) == (stop.cause.to_string(), stop.place))
    }
}

/// A word as the shell reads it, with nothing in it that a terminal would obey; if it can be so.
fn quoted(word: &[u8]) -> Option<String> {
    let is_printable = str::from_utf8(word).is_ok_and(|it| brainprism_report::printable(it) == it);
    brainprism_os::paths::shell_word(word, is_printable)
}
