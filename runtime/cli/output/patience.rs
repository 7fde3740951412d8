//! How long the process goes on once it has been told to stop, by a signal or by `--timeout`.
//!
//! The run ends at once. Its output, its reports and its canvas are still to be written, and none is
//! given up lightly; but no reader and no amount of work may keep the process for ever.

use std::io::{self, ErrorKind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use brainprism_os::signals;

/// After a signal, how long a reader may take nothing. Also the least time that results get.
pub const GRACE: Duration = Duration::from_secs(3);
/// After the deadline, how long a reader may take nothing.
const STALL: Duration = Duration::from_millis(500);
/// Signals that come this close together are one: `timeout` signals its child, and then its group.
const ECHO: Duration = Duration::from_millis(250);

struct State {
    deadline: Option<Instant>,
    /// How long results may take after the deadline.
    overtime: Duration,
    /// The signals that came before the run.
    earlier: usize,
    /// When the run's first signal was noticed, and how many had come by the end of its echo.
    signalled: Option<(Instant, usize)>,
    /// Whether a reader has been given up on. The next is probably the same one.
    has_given_up: bool,
}

impl State {
    const UNLIMITED: Self =
        Self { deadline: None, overtime: GRACE, earlier: 0, signalled: None, has_given_up: false };

    /// How long ago the first signal was noticed, and whether another has followed it.
    fn signal(&mut self) -> Option<(Duration, bool)> {
        let presses = Some(signals::presses()).filter(|&it| it > self.earlier)?;
        let (noticed, seen) = self.signalled.get_or_insert((Instant::now(), presses));
        if noticed.elapsed() < ECHO {
            *seen = presses;
        }
        Some((noticed.elapsed(), presses > *seen))
    }

    fn since_deadline(&self) -> Option<Duration> {
        Instant::now().checked_duration_since(self.deadline?)
    }
}

fn state() -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State::UNLIMITED);
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the clock of a run, or of loading, which has this `--timeout`.
pub fn start(timeout: Option<Duration>) {
    let deadline = timeout.and_then(|time| Instant::now().checked_add(time));
    let (overtime, earlier) = (timeout.map_or(GRACE, overtime), signals::presses());
    *state() = State { deadline, overtime, earlier, ..State::UNLIMITED };
}

/// How long the results of a run may take after its `--timeout`.
pub fn overtime(timeout: Duration) -> Duration {
    timeout.max(GRACE)
}

pub fn has_deadline() -> bool {
    state().deadline.is_some()
}

/// How long there is left for work on the results, if there is any limit.
pub fn time_left() -> Option<Duration> {
    let mut state = state();
    let end = state.deadline.and_then(|it| it.checked_add(state.overtime));
    let by_timeout = end.map(|end| end.saturating_duration_since(Instant::now()));
    let termination = state.signal().filter(|_| signals::is_terminated());
    by_timeout.into_iter().chain(termination.map(|it| GRACE.saturating_sub(it.0))).min()
}

/// Repeats an operation on a stream that is not ready: until a signal, after which it fails as if the
/// pipe had been closed; or until the deadline, after which it fails with [`ErrorKind::TimedOut`].
pub fn wait_for<T>(mut operation: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let start = Instant::now();
    loop {
        match operation() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
        let mut state = state();
        let (waited, is_hopeless) = (start.elapsed(), state.has_given_up);
        let error = match (state.signal(), state.since_deadline()) {
            (Some((since, is_repeated)), _)
                if is_hopeless || is_repeated || since.min(waited) >= GRACE =>
            {
                ErrorKind::BrokenPipe.into()
            }
            (_, Some(since)) if is_hopeless || since.min(waited) >= STALL => {
                let text = "nothing was reading it at the limit of --timeout";
                io::Error::new(ErrorKind::TimedOut, text)
            }
            _ => continue,
        };
        state.has_given_up = true;
        return Err(error);
    }
}

/// Whether [`wait_for`] has given up on a reader.
pub fn has_given_up() -> bool {
    state().has_given_up
}
