//! The flags that bound a run.

use std::time::Duration;

use brainprism_os::{crash, signals};
use brainprism_runtime::Limits;

use crate::output::failure::Status;
use crate::output::{patience, streams};

/// How long after its overtime a process that has not ended in good order is ended anyway.
const LAST_CHANCE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
#[group(skip)]
pub struct LimitArguments {
    /// Stop after exactly this many steps
    #[arg(short, long, visible_alias = "maxcycles", value_name = "N")]
    pub max_steps: Option<u64>,

    /// Stop after running for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// Stop when the cells would take more than this, as in 64M
    #[arg(long, value_name = "SIZE", value_parser = brainprism_report::parse_size, default_value = "1G")]
    max_memory: u64,
}

impl LimitArguments {
    /// Starts the clock of a run, for the streams too, and gives its limits. Ctrl-C is the switch that
    /// cancels.
    pub fn start(&self) -> Limits {
        streams::limit(self.timeout);
        crash::note_run();
        let mut limits = Limits::default();
        (limits.steps, limits.time, limits.memory) =
            (self.max_steps, self.timeout, self.max_memory);
        limits.cancel = Some(signals::cancel().clone().into());
        limits
    }

    /// These limits, with a timeout in case none was given.
    pub fn or_timeout(&self, time: Duration) -> Self {
        Self { timeout: self.timeout.or(Some(time)), ..*self }
    }

    pub fn has_deadline(&self) -> bool {
        self.timeout.is_some()
    }

    /// Lets the run have the timer of processor time. One with a deadline must be looked at even while
    /// it gets none.
    pub fn allow_timer(&self) {
        if !self.has_deadline() {
            brainprism_os::ticker::allow_signal();
        }
    }

    /// Holds loading and compiling to `--timeout` too, for as long as the result lives.
    pub fn limit_loading(&self) -> Option<signals::Alarm> {
        streams::limit(self.timeout);
        let whole_seconds = self.timeout?.as_secs_f64().ceil().max(1.0) as u64;
        self.alarm(&[Duration::from_secs(whole_seconds)], "before the program could start")
    }

    /// Ends the process if a run and its results outlast `--timeout` by far, as when a plugin hangs.
    pub fn limit_run(&self) -> Option<signals::Alarm> {
        let time = self.timeout?;
        let after = patience::overtime(time).saturating_add(LAST_CHANCE);
        self.alarm(&[time, after], "with work unfinished")
    }

    fn alarm(&self, times: &[Duration], when: &str) -> Option<signals::Alarm> {
        let seconds = self.timeout?.as_secs_f64();
        let words = format!("error: stopped at the limit of --timeout {seconds}, {when}\n");
        Some(signals::Alarm::set(times, Status::Limit as u8, words))
    }
}

pub fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or("give seconds, as in 10 or 0.5")
}
