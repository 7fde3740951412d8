//! Brings running code to a safepoint every few milliseconds, at no cost to it in between.
//!
//! Every loop that could go on for long checks an end of the line. A request for a safepoint makes
//! that check fail. The code then exits, and the host writes pending output, looks at the clock and
//! the cancel switch, and installs new code.
//!
//! One thread makes the requests for all runs. A process that allows it has a timer's signal for
//! its first run instead, which starts sooner. Where there are no threads, the bytecode polls a clock.

use std::ffi::c_int;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use brainprism_os::{clock, signals};

use crate::compiler::backend::{Context, Field};

pub(super) const PERIOD: Duration = Duration::from_millis(10);

#[derive(Default)]
struct Timer {
    contexts: Vec<Arc<Context>>,
    is_started: bool,
    is_idle: bool,
}

/// A child by `fork` has no thread but the one that forked, and the lock may be held for good. So it
/// makes another of these.
#[derive(Default)]
struct Process {
    id: u32,
    timer: Mutex<Timer>,
    has_work: Condvar,
    child: OnceLock<Box<Process>>,
}

/// The context that the signal visits.
static TIMED: OnceLock<Arc<Context>> = OnceLock::new();

fn process() -> &'static Process {
    static FIRST: OnceLock<Box<Process>> = OnceLock::new();
    let (id, mut next) = (clock::process(), &FIRST);
    loop {
        match next.get_or_init(|| Box::new(Process { id, ..Process::default() })) {
            process if process.id == id => return process,
            process => next = &process.child,
        }
    }
}

fn timer() -> MutexGuard<'static, Timer> {
    process().timer.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A context that gets requests for as long as this lives.
pub(super) struct Polled(pub Arc<Context>);

impl Polled {
    /// Fails if the thread is not yet running and cannot be started.
    pub fn new() -> Option<Self> {
        let (context, mut timer) = (Arc::new(Context::new()), timer());
        // SAFETY: the handler only loads and stores atomics.
        if TIMED.get().is_none() && unsafe { signals::start_timer(PERIOD, on_timer) } {
            return Some(Self(TIMED.get_or_init(|| context).clone()));
        }
        if !timer.is_started && !clock::call_when_polled(PERIOD, || drop(request_all())) {
            let builder = thread::Builder::new().name("brainprism-poll".into());
            builder.stack_size(64 << 10).spawn(request_for_ever).ok()?;
        }
        timer.is_started = true;
        timer.contexts.push(context.clone());
        if std::mem::take(&mut timer.is_idle) {
            process().has_work.notify_one();
        }
        Some(Self(context))
    }

    /// Asks for a safepoint after `delay`, if that is sooner than usual. Only a run on the signal
    /// gets it: the thread would have to be woken.
    pub fn hasten(&self, delay: Duration) {
        if delay < PERIOD && TIMED.get().is_some_and(|timed| Arc::ptr_eq(timed, &self.0)) {
            signals::hasten_timer(delay);
        }
    }
}

impl Drop for Polled {
    fn drop(&mut self) {
        timer().contexts.retain(|context| !Arc::ptr_eq(context, &self.0));
    }
}

/// Makes the next check fail.
pub(super) fn request(context: &Context) {
    context.set(Field::SafepointRequested, 1);
    context.set(Field::Low, u64::MAX);
    context.set(Field::High, 0);
    context.set(Field::Span, 0);
}

/// Whether a safepoint has been requested since the last call.
#[inline]
pub(super) fn take_request(context: &Context) -> bool {
    let is_requested = context.get(Field::SafepointRequested) != 0;
    if is_requested {
        context.set(Field::SafepointRequested, 0);
    }
    is_requested
}

extern "C" fn on_timer(_: c_int) {
    if let Some(context) = TIMED.get() {
        request(context);
    }
}

fn request_all() -> MutexGuard<'static, Timer> {
    let timer = timer();
    timer.contexts.iter().for_each(|context| request(context));
    timer
}

fn request_for_ever() {
    loop {
        thread::sleep(PERIOD);
        let mut timer = request_all();
        while timer.contexts.is_empty() {
            timer.is_idle = true;
            timer = process().has_work.wait(timer).unwrap_or_else(PoisonError::into_inner);
        }
    }
}
