//! Has a run's jobs compiled: on its own thread while it can afford the pause, or on a second.

use std::sync::Arc;
use std::time::Duration;

use brainprism_os::clock::Instant;

use super::Tuning;
use super::compiled::Job;
use super::library::Library;
use super::queue::{Product, Queue};
use crate::compiler::backend::Context;

pub(super) struct Scheduler {
    pub library: Arc<Library>,
    context: Arc<Context>,
    /// With any other tuning there is no second thread, and no pause is too long.
    is_timed: bool,
    longest_pause: Duration,
    /// Nothing until it is first wanted; then nothing within, if there can be none.
    queue: Option<Option<Queue>>,
    /// When the run will have run for as long as it has compiled.
    busy_until: Option<Instant>,
    /// Whether the run has compiled anything itself since this was last taken.
    pub has_paused: bool,
    paused: Duration,
}

impl Scheduler {
    pub fn new(
        library: Arc<Library>,
        context: Arc<Context>,
        tuning: Tuning,
        longest_pause: Duration,
    ) -> Self {
        let (queue, busy_until, has_paused, paused) = Default::default();
        let is_timed = tuning == Tuning::Timed;
        Self { library, context, is_timed, longest_pause, queue, busy_until, has_paused, paused }
    }

    pub fn may_pause(&self) -> bool {
        self.busy_until.is_none_or(|until| until <= Instant::now() + self.longest_pause)
    }

    pub fn compile_now(&mut self, job: &Job) -> Product {
        let (start, product) = (Instant::now(), self.library.compile(job));
        let time = start.elapsed();
        (self.has_paused, self.paused) = (true, self.paused + time);
        if self.is_timed {
            self.busy_until = Some(self.busy_until.unwrap_or(start).max(start) + 2 * time);
        }
        product
    }

    /// The second thread's queue, if that has been started.
    #[inline]
    pub fn queue(&self) -> Option<&Queue> {
        self.queue.as_ref()?.as_ref()
    }

    /// Starts the second thread if need be.
    pub fn start_queue(&mut self) -> Option<&Queue> {
        let start = || Queue::start(self.library.clone(), self.context.clone());
        self.queue.get_or_insert_with(|| self.is_timed.then(start).flatten()).as_ref()
    }

    /// How long compiling has taken on the run's own thread, and on the other.
    pub fn times(&self) -> [Duration; 2] {
        [self.paused, self.queue().map_or(Duration::ZERO, Queue::busy)]
    }
}
