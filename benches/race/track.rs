//! Races commands: one run of each in turn, round after round, so that a change in the machine's
//! speed falls on all of them alike.

use std::cell::Cell;
use std::ffi::OsString;
use std::fs;
use std::io::{IsTerminal, stderr};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use crate::program::Program;
use crate::stopwatch::{self, Run, Sample};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Ours,
    Peer,
}

pub struct Entry {
    pub label: String,
    pub side: Side,
    pub program: Program,
    /// `None` for a peer that cannot run this program.
    pub command: Option<Vec<OsString>>,
}

#[derive(Clone, Copy)]
pub enum Outcome {
    /// The least time and the most memory of all rounds.
    Finished(Sample),
    TimedOut(Duration),
    WrongOutput,
    Failed,
    NotRun,
}

impl Outcome {
    pub fn sample(self) -> Option<Sample> {
        match self {
            Self::Finished(sample) => Some(sample),
            _ => None,
        }
    }

    pub fn seconds(self) -> Option<f64> {
        self.sample().map(|sample| sample.time.as_secs_f64())
    }
}

pub struct Track {
    output: PathBuf,
    our_timeout: Duration,
    peer_timeout: Duration,
    our_failures: Cell<usize>,
}

impl Track {
    /// A track whose runs write to the file `output`.
    pub fn new(output: PathBuf, our_timeout: Duration, peer_timeout: Duration) -> Self {
        Self { output, our_timeout, peer_timeout, our_failures: Cell::new(0) }
    }

    /// How many of our own entries have not finished with the right output.
    pub fn our_failures(&self) -> usize {
        self.our_failures.get()
    }

    /// Gives an outcome for each entry. One that goes wrong once is not run again.
    pub fn race(&self, entries: &[Entry], rounds: usize) -> Result<Vec<Outcome>> {
        let mut outcomes = vec![Outcome::NotRun; entries.len()];
        for round in 1..=rounds {
            for (entry, outcome) in entries.iter().zip(&mut outcomes) {
                let Some(command) = &entry.command else { continue };
                if round > 1 && outcome.sample().is_none() {
                    continue;
                }
                progress(&format!("{}: {}, {round} of {rounds}", entry.program.name, entry.label));
                *outcome = match (*outcome, self.run(entry, command)?) {
                    (Outcome::Finished(best), Outcome::Finished(new)) => {
                        Outcome::Finished(Sample {
                            time: best.time.min(new.time),
                            memory: best.memory.max(new.memory),
                        })
                    }
                    (_, latest) => latest,
                };
            }
        }
        Ok(outcomes)
    }

    fn run(&self, entry: &Entry, command: &[OsString]) -> Result<Outcome> {
        let Program { name, input, expected, .. } = &entry.program;
        let timeout = match entry.side {
            Side::Ours => self.our_timeout,
            Side::Peer => self.peer_timeout,
        };
        let run = stopwatch::measure(command, input.as_deref(), &self.output, timeout);
        progress("");
        let (outcome, reason) = match run? {
            Run::Finished(sample) if fs::read(&self.output)? == *expected => {
                return Ok(Outcome::Finished(sample));
            }
            Run::Finished(_) => (Outcome::WrongOutput, "wrong output".to_owned()),
            Run::TimedOut => (Outcome::TimedOut(timeout), "timed out".to_owned()),
            Run::Failed(reason) => (Outcome::Failed, reason),
        };
        eprintln!("{name}: {}: {}", entry.label, crate::table::printable(&reason));
        if entry.side == Side::Ours {
            self.our_failures.set(self.our_failures.get() + 1);
        }
        Ok(outcome)
    }
}

/// Replaces the line of progress, on a terminal only.
fn progress(text: &str) {
    if stderr().is_terminal() {
        eprint!("\r\x1b[K{text}");
    }
}
