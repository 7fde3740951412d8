//! Where the time of a run went, besides which loops it was in.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use brainprism_os::clock::Instant;

use crate::engine::Activity;

/// What a run spent its time on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Accounts {
    /// Running the program's own commands, which is what is left by the next three.
    pub running: Duration,
    /// Compiling, while the program waited.
    pub compiling: Duration,
    /// Reading input, and waiting for it.
    pub input: Duration,
    /// Writing output, and waiting for room.
    pub output: Duration,
    /// Each tier of code and each reason to interpret, in order, with its share of
    /// [`running`](Self::running). The shares add up to 1.
    pub activities: Vec<(Activity, f64)>,
    /// Compiling on the second thread, which took none of the run's time.
    pub compiling_aside: Duration,
}

/// Times a run and its streams.
pub(super) struct Clock {
    start: Instant,
    input: Cell<Duration>,
    output: Cell<Duration>,
    /// Whether a stream is being used at this moment.
    pub is_in_stream: AtomicBool,
}

impl Clock {
    pub fn start() -> Self {
        let (input, output, is_in_stream) = Default::default();
        Self { start: Instant::now(), input, output, is_in_stream }
    }

    pub fn timing<S>(&self, stream: S) -> Timed<'_, S> {
        Timed { stream, clock: self }
    }

    /// How long both streams have taken.
    pub fn waited(&self) -> Duration {
        self.input.get() + self.output.get()
    }

    /// The time of a run that has ended, and its accounts, given the weight of each activity and how
    /// long it was compiling, on each thread.
    pub fn close(
        &self,
        [compiling, compiling_aside]: [Duration; 2],
        weights: impl IntoIterator<Item = (Activity, f64)>,
    ) -> (Duration, Accounts) {
        let (time, input, output) = (self.start.elapsed(), self.input.get(), self.output.get());
        let is_running = |it: &(Activity, f64)| {
            matches!(it.0, Activity::Code(_) | Activity::Crossing) || it.0.is_interpreted()
        };
        let mut activities = Vec::from_iter(weights.into_iter().filter(is_running));
        let whole: f64 = activities.iter().map(|it| it.1).sum();
        activities.iter_mut().for_each(|it| it.1 /= whole);
        let running = time.saturating_sub(compiling + input + output);
        (time, Accounts { running, compiling, input, output, activities, compiling_aside })
    }

    fn time<T>(&self, total: &Cell<Duration>, work: impl FnOnce() -> T) -> T {
        self.is_in_stream.store(true, Relaxed);
        let (start, result) = (Instant::now(), work());
        total.set(total.get() + start.elapsed());
        self.is_in_stream.store(false, Relaxed);
        result
    }
}

pub(super) struct Timed<'a, S> {
    stream: S,
    clock: &'a Clock,
}

impl<S: Read> Read for Timed<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.clock.time(&self.clock.input, || self.stream.read(buffer))
    }
}

impl<S: Write> Write for Timed<'_, S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.clock.time(&self.clock.output, || self.stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.clock.time(&self.clock.output, || self.stream.flush())
    }
}
