//! Makes all running code look up now and then, at no cost to it.
//!
//! Every loop that could go on for long checks the right end of the line. The ticker makes that
//! check fail, and the host then writes pending output and looks at the clock and the cancel
//! switch.
//!
//! It is one thread, so no signal is involved. A process that allows it has a timer for its first
//! run.

use std::ffi::c_int;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use crate::compiler::backend::{Context, Field};
use brainprism_os::signals;

pub(super) const PERIOD: Duration = Duration::from_millis(10);

struct Ticker {
    contexts: Vec<Arc<Context>>,
    is_started: bool,
    is_idle: bool,
}

static TICKER: Mutex<Ticker> =
    Mutex::new(Ticker { contexts: Vec::new(), is_started: false, is_idle: false });
static HAS_WORK: Condvar = Condvar::new();
/// The context that the timer visits.
static TIMED: OnceLock<Arc<Context>> = OnceLock::new();

fn ticker() -> MutexGuard<'static, Ticker> {
    TICKER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A context that the ticker visits for as long as this lives.
pub(super) struct Ticking(pub Arc<Context>);

impl Ticking {
    /// Fails if the thread is not yet running and cannot be started.
    pub fn new() -> Option<Self> {
        let (context, mut ticker) = (Arc::new(Context::new()), ticker());
        if TIMED.get().is_none() && signals::start_timer(PERIOD, on_timer) {
            return Some(Self(TIMED.get_or_init(|| context).clone()));
        }
        if !ticker.is_started {
            let builder = thread::Builder::new().name("brainprism-tick".into());
            builder.stack_size(64 << 10).spawn(tick_for_ever).ok()?;
            ticker.is_started = true;
        }
        ticker.contexts.push(context.clone());
        if std::mem::take(&mut ticker.is_idle) {
            HAS_WORK.notify_one();
        }
        Some(Self(context))
    }

    /// Asks for a tick sooner than usual. Only the timer obliges, for which that costs no wakening.
    pub fn hasten(&self, delay: Duration) {
        if delay < PERIOD && TIMED.get().is_some_and(|timed| Arc::ptr_eq(timed, &self.0)) {
            signals::hasten_timer(delay);
        }
    }
}

impl Drop for Ticking {
    fn drop(&mut self) {
        ticker().contexts.retain(|context| !Arc::ptr_eq(context, &self.0));
    }
}

/// Makes the next check fail.
pub(super) fn ring(context: &Context) {
    context.set(Field::SafepointRequested, 1);
    context.set(Field::High, 0);
    context.set(Field::Span, 0);
}

extern "C" fn on_timer(_: c_int) {
    if let Some(context) = TIMED.get() {
        ring(context);
    }
}

fn tick_for_ever() {
    loop {
        thread::sleep(PERIOD);
        let mut ticker = ticker();
        ticker.contexts.iter().for_each(|context| ring(context));
        while ticker.contexts.is_empty() {
            ticker.is_idle = true;
            ticker = HAS_WORK.wait(ticker).unwrap_or_else(PoisonError::into_inner);
        }
    }
}
