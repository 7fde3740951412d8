//! One thread that makes all running code look up now and then, with no signal and at no cost to it.
//!
//! Every loop that could go on for long checks the right end of the line. The ticker makes that check
//! fail, and the host then writes pending output and looks at the clock and the cancel switch.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::backend::{Context, Field};

const PERIOD: Duration = Duration::from_millis(10);

struct Ticker {
    contexts: Vec<Arc<Context>>,
    is_started: bool,
    is_idle: bool,
}

static TICKER: Mutex<Ticker> =
    Mutex::new(Ticker { contexts: Vec::new(), is_started: false, is_idle: false });
static HAS_WORK: Condvar = Condvar::new();

fn ticker() -> MutexGuard<'static, Ticker> {
    TICKER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A context that the ticker visits for as long as this lives.
pub(super) struct Ticking(pub Arc<Context>);

impl Ticking {
    /// Fails if the thread is not yet running and cannot be started.
    pub fn new() -> Option<Self> {
        let (context, mut ticker) = (Arc::new(Context::new()), ticker());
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
}

impl Drop for Ticking {
    fn drop(&mut self) {
        ticker().contexts.retain(|context| !Arc::ptr_eq(context, &self.0));
    }
}

fn tick_for_ever() {
    loop {
        thread::sleep(PERIOD);
        let mut ticker = ticker();
        for context in &ticker.contexts {
            context.set(Field::Rung, 1);
            context.set(Field::High, 0);
            context.set(Field::Span, 0);
        }
        while ticker.contexts.is_empty() {
            ticker.is_idle = true;
            ticker = HAS_WORK.wait(ticker).unwrap_or_else(PoisonError::into_inner);
        }
    }
}
