//! Decides when a hot region is compiled again, and keeps the snapshots that the compiler learns
//! from; and when the line is searched for a gap.
//!
//! The timer's safepoints are the samples: each gives the region that it falls in the time since
//! the last, and a snapshot if it falls at the head of a loop.

use std::time::Duration;

use brainprism_os::clock::Instant;

use super::safepoints::{PERIOD, Polled};
use super::{Compiled, Tuning};
use crate::compiler::Snapshot;

/// A region has run for this many times as long as compiling it takes, before it is compiled again.
const PATIENCE: u32 = 4;
/// And for as long again as a path profile takes, whatever the size of the region.
const PROFILING: Duration = Duration::from_micros(500);
/// It is compiled once more whenever it has run for this many times as long again.
const GROWTH: u32 = 4;
/// How many samples a region should have had by the time that it is due, if they can be had so
/// soon.
const SAMPLES_WANTED: u32 = 3;
const FEWEST_SNAPSHOTS: usize = 2;
const MOST_SNAPSHOTS: usize = 16;
/// For how many checks [`Tuning::Eager`] has every one fail, and be a sample.
const EAGER_SAMPLES: u32 = 24;
/// How many checks after a sample in outdated code are tried as a way into the new. The loop that
/// is running may be one that the new code has done away with, so the search must end.
const SEARCH: u32 = 2000;
/// How many checks after a sample are tried for the head of a loop, if it did not fall at one.
const RETRIES: u32 = 8;
/// How many cells can be searched for a gap in a microsecond.
const SEARCHED_PER_MICROSECOND: usize = 16 << 10;

/// What has been seen of one region's code.
#[derive(Default)]
pub(super) struct Samples {
    /// How long the region has run.
    pub age: Duration,
    /// The age from which compiling is worth its time.
    due: Duration,
    /// The newest, since the last compilation.
    snapshots: Vec<Snapshot>,
}

impl Samples {
    /// Sets the age at which code that has just come into use is worth tuning.
    pub fn wait_for(&mut self, code: &Compiled, is_eager: bool) {
        self.age = self.age.max(code.age);
        self.due = match code.first {
            None if is_eager => self.age,
            None => self.age + code.time * PATIENCE + PROFILING,
            Some(_) => code.age * GROWTH,
        };
    }

    /// Adds a sample. Gives the snapshots to compile with, if it is time to.
    pub fn add(&mut self, time: Duration, snapshot: Option<Snapshot>) -> Option<Vec<Snapshot>> {
        self.age += time;
        if self.snapshots.len() == MOST_SNAPSHOTS && snapshot.is_some() {
            self.snapshots.remove(0);
        }
        self.snapshots.push(snapshot?);
        (self.age >= self.due && self.snapshots.len() >= FEWEST_SNAPSHOTS).then(|| {
            self.due = self.age * GROWTH;
            std::mem::take(&mut self.snapshots)
        })
    }
}

/// Tells the timer's safepoints from those that the run asks for itself.
pub(super) struct Sampling {
    pub is_eager: bool,
    /// How many more checks are made to fail at once.
    impatience: u32,
    /// Whether that is because the last sample gave no snapshot.
    is_retrying: bool,
    last: Instant,
    /// How long the run has been busy, up to the last sample.
    age: Duration,
    /// The delay of the first sample, once there is code to sample.
    first_delay: Option<Duration>,
    /// The age at which the line was last searched for a gap.
    searched: Duration,
}

impl Sampling {
    pub fn new(tuning: Tuning) -> Self {
        let is_eager = tuning == Tuning::Eager;
        let impatience = if is_eager { EAGER_SAMPLES } else { 0 };
        let (last, [age, searched]) = (Instant::now(), [Duration::ZERO; 2]);
        Self { is_eager, impatience, is_retrying: false, last, age, first_delay: None, searched }
    }

    /// Has the first samples come in time for the first code to be tuned when it is due.
    pub fn begin(&mut self, samples: &Samples, polled: &Polled) {
        if self.first_delay.is_none() {
            self.last = Instant::now();
            polled.hasten(*self.first_delay.insert((samples.due - samples.age) / SAMPLES_WANTED));
        }
    }

    /// Whether the very next check should fail.
    pub fn is_impatient(&self) -> bool {
        self.impatience > 0
    }

    /// Notes a safepoint. If it is a sample, gives the time that it stands for.
    pub fn safepoint(&mut self, is_at_entry: bool, polled: &Polled) -> Option<Duration> {
        let is_sample = self.impatience == 0 || self.is_eager;
        self.impatience = self.impatience.saturating_sub(1);
        if is_sample && !self.is_eager {
            self.is_retrying = !is_at_entry;
            self.impatience = if is_at_entry { 0 } else { RETRIES };
        } else if self.is_retrying && is_at_entry {
            (self.is_retrying, self.impatience) = (false, 0);
            return Some(Duration::ZERO);
        }
        is_sample.then(|| {
            // A longer gap was spent waiting.
            let gap = std::mem::replace(&mut self.last, Instant::now()).elapsed().min(PERIOD);
            self.age += gap;
            polled.hasten(self.first_delay.unwrap_or(PERIOD).max(self.age / SAMPLES_WANTED));
            if self.is_eager { PERIOD } else { gap }
        })
    }

    /// Whether to search so many cells for a gap now, at the head of a loop that could cross one.
    pub fn may_search(&mut self, cells: usize, is_sample: bool) -> bool {
        if self.is_eager {
            self.impatience = EAGER_SAMPLES;
            return true;
        }
        let cost = Duration::from_micros((cells / SEARCHED_PER_MICROSECOND) as u64);
        let is_due = is_sample && self.age >= self.searched + cost * PATIENCE + PROFILING;
        is_due.then(|| self.searched = self.age).is_some()
    }

    /// Starts the search for a way out of outdated code, or ends it.
    pub fn set_searching(&mut self, is_searching: bool) {
        if !self.is_eager {
            (self.is_retrying, self.impatience) = (false, if is_searching { SEARCH } else { 0 });
        }
    }
}
