//! Decides when a long run is compiled again, and takes the snapshots that the compiler learns
//! from.

use std::time::{Duration, Instant};

use super::ticker::{PERIOD, Ticking};
use super::{Compiled, Engine, Executable, Tuning};
use crate::abi::Shape;
use crate::compiler::lower;
use crate::compiler::{Level, Snapshot};
use crate::machine::Machine;

/// A run has gone on for this many times as long as compiling takes, before it is compiled again.
const PATIENCE: u32 = 8;
/// And for as long again as rehearsing takes, whatever the size of the program.
const REHEARSING: Duration = Duration::from_millis(1);
/// It is compiled once more whenever it has gone on for this many times as long again.
const GROWTH: u32 = 4;
/// How many ticks a run should have had by the time that it is due, if they can be had so soon.
const TICKS_WANTED: u32 = 3;
const FEWEST_SNAPSHOTS: usize = 2;
const MOST_SNAPSHOTS: usize = 16;
/// For how many ticks [`Tuning::Eager`] makes every check one.
const EAGER_TICKS: u32 = 24;
/// How many checks after each tick are tried as a way into new code.
const SEARCH: u32 = 2000;

pub(super) struct Tuner<'a> {
    /// The code that the run started in, which suits any layout of memory.
    pub first: &'a Compiled,
    newest: &'a Compiled,
    engine: Engine,
    /// How many more checks are made to fail at once, and whether those count as ticks.
    impatience: u32,
    is_eager: bool,
    /// How long the run has been busy, up to the last tick.
    age: Duration,
    last_tick: Instant,
    /// The age from which compiling is worth its time.
    due: Duration,
    /// The newest, since the last compilation.
    snapshots: Vec<Snapshot>,
    /// Whether the run has yet to get into the newest code.
    is_waiting: bool,
}

impl<'a> Tuner<'a> {
    /// A tuner for a run that starts in `first`, unless tuning is off or has nothing to gain.
    pub fn new(executable: &Executable, first: &'a Compiled, ticking: &Ticking) -> Option<Self> {
        let (Executable { program, tuning, stats, .. }, plan) = (executable, &first.plan);
        let can_gain = plan.level == Level::O2
            && (program.machine().shape != Shape::GRID || lower::can_be_flat(program));
        let is_eager = *tuning == Tuning::Eager;
        let tuner = (*tuning != Tuning::Off && can_gain).then(|| Self {
            first,
            newest: first,
            engine: stats.engine,
            impatience: if is_eager { EAGER_TICKS } else { 0 },
            is_eager,
            age: Duration::ZERO,
            last_tick: Instant::now(),
            due: if is_eager { Duration::ZERO } else { patience(first) },
            snapshots: Vec::new(),
            is_waiting: false,
        })?;
        ticking.hasten(tuner.due / TICKS_WANTED);
        Some(tuner)
    }

    /// Whether the very next check should fail.
    pub fn is_impatient(&self) -> bool {
        self.impatience > 0
    }

    /// Notes a failed check; with the pointer in focus, if the machine is at the head of a loop.
    /// Gives newer code to go on in, for as long as there is such.
    pub fn tick(
        &mut self,
        machine: &Machine,
        at_head: Option<u8>,
        ticking: &Ticking,
    ) -> Option<&'a Compiled> {
        let is_real = self.impatience == 0 || self.is_eager;
        self.impatience = self.impatience.saturating_sub(1);
        if is_real {
            // A longer gap between ticks was spent waiting.
            self.age += if self.is_eager { PERIOD } else { self.last_tick.elapsed().min(PERIOD) };
            self.learn(machine, at_head);
            self.last_tick = Instant::now();
            ticking.hasten(self.due.max(self.age) / TICKS_WANTED);
            // The loop that is running may be one that the new code has done away with.
            if self.is_waiting && !self.is_eager {
                self.impatience = SEARCH;
            }
        }
        self.is_waiting.then_some(self.newest)
    }

    fn learn(&mut self, machine: &Machine, at_head: Option<u8>) {
        let Some(focus) = at_head else { return };
        if self.snapshots.len() == MOST_SNAPSHOTS {
            self.snapshots.remove(0);
        }
        self.snapshots.push(Snapshot::of(machine, focus));
        if self.age >= self.due && self.snapshots.len() >= FEWEST_SNAPSHOTS {
            self.due = self.age * GROWTH;
            let snapshots = std::mem::take(&mut self.snapshots);
            let is_as_flat = self.newest.spacing.is_some() && self.newest.suits(machine);
            if !is_as_flat && let Some(tuned) = self.newest.tuned(machine, snapshots, self.engine) {
                (self.newest, self.is_waiting) = (tuned, true);
            }
        }
    }

    /// Stops offering the newest code: the run is in it, or never can be.
    pub fn settle(&mut self) {
        self.is_waiting = false;
        self.impatience *= u32::from(self.is_eager);
    }

    /// Notes that a grid has outgrown the newest code.
    pub fn start_again(&mut self) {
        self.due = self.due.min(self.age + patience(self.first));
    }
}

/// After how long it is worth compiling such code again.
fn patience(code: &Compiled) -> Duration {
    code.time * PATIENCE + REHEARSING
}
