//! Ticks at even times, by the cheapest means that the system has.
//!
//! One thread makes the ticks for all listeners. A process that [allows it](allow_signal) has a timer's
//! signal for its first listener instead, which starts sooner and also works where threads are forbidden.
//! In a browser there is neither, so running code [polls](crate::clock::poll).

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use crate::system::{clock, timer};

/// The time from one tick to the next.
pub const PERIOD: Duration = Duration::from_millis(10);

/// What is told of the ticks.
///
/// # Safety
///
/// [`Self::tick`] is fit to handle a signal: it does not allocate, take a lock or panic.
pub unsafe trait Listener: Send + Sync {
    /// Is called on any thread.
    fn tick(&self);
}

/// A listener gets ticks for as long as this lives.
pub struct Ticker(Arc<dyn Listener>);

static ALLOWS_SIGNAL: AtomicBool = AtomicBool::new(false);
static SIGNALLED: OnceLock<Arc<dyn Listener>> = OnceLock::new();

/// Lets the next listener have `SIGVTALRM` and its timer for good. That timer counts processor time.
pub fn allow_signal() {
    ALLOWS_SIGNAL.store(true, Ordering::SeqCst);
}

impl Ticker {
    /// Nothing if a thread is needed, and cannot be started.
    pub fn start(listener: Arc<dyn Listener>) -> Option<Self> {
        extern "C" fn on_signal(_: c_int) {
            SIGNALLED.get().inspect(|it| it.tick());
        }
        let mut state = Process::this().state();
        let may_signal = ALLOWS_SIGNAL.swap(false, Ordering::SeqCst) && SIGNALLED.get().is_none();
        // SAFETY: the handler loads an atomic, and a listener is fit for the rest.
        if may_signal && unsafe { timer::start(PERIOD, on_signal) } {
            return Some(Self(SIGNALLED.get_or_init(|| listener).clone()));
        }
        if !state.is_started && !clock::call_when_polled(PERIOD, || drop(tick_all())) {
            let builder = thread::Builder::new().name("brainprism-poll".into());
            builder.stack_size(64 << 10).spawn(tick_for_ever).ok()?;
        }
        state.is_started = true;
        state.listeners.push(listener.clone());
        if std::mem::take(&mut state.is_idle) {
            Process::this().has_listeners.notify_one();
        }
        Some(Self(listener))
    }

    /// Asks for one more tick after `delay`, if that is sooner than usual. Only the signal can oblige.
    pub fn hasten(&self, delay: Duration) {
        if delay < PERIOD && SIGNALLED.get().is_some_and(|it| Arc::ptr_eq(it, &self.0)) {
            timer::hasten(delay);
        }
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        Process::this().state().listeners.retain(|it| !Arc::ptr_eq(it, &self.0));
    }
}

#[derive(Default)]
struct State {
    listeners: Vec<Arc<dyn Listener>>,
    is_started: bool,
    is_idle: bool,
}

/// A child by `fork` has no thread but the one that forked, and the lock may be held for good. So it
/// makes another of these.
#[derive(Default)]
struct Process {
    id: u32,
    state: Mutex<State>,
    has_listeners: Condvar,
    child: OnceLock<Box<Process>>,
}

impl Process {
    fn this() -> &'static Self {
        static FIRST: OnceLock<Box<Process>> = OnceLock::new();
        let (id, mut next) = (clock::process(), &FIRST);
        loop {
            match next.get_or_init(|| Box::new(Self { id, ..Self::default() })) {
                process if process.id == id => return process,
                process => next = &process.child,
            }
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn tick_all() -> MutexGuard<'static, State> {
    let state = Process::this().state();
    state.listeners.iter().for_each(|it| it.tick());
    state
}

fn tick_for_ever() {
    loop {
        thread::sleep(PERIOD);
        let mut state = tick_all();
        while state.listeners.is_empty() {
            state.is_idle = true;
            state =
                Process::this().has_listeners.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
    }
}
