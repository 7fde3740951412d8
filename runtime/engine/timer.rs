//! Brings running code to a safepoint every few milliseconds, at no cost to it in between.
//!
//! Every loop that could go on for long checks an end of the line. Each tick of the timer makes the next
//! such check fail. The code then exits, and the host writes pending output, looks at the clock and the
//! cancel switch, and installs new code. A tick is also a sample of where the time goes.
//!
//! The host can make checks fail too. It does after a tick, until the code stops where it is wanted.

use std::sync::Arc;
use std::time::Duration;

use brainprism_os::clock::Instant;
use brainprism_os::ticker::{PERIOD, Ticker};

use crate::compiler::backend::Context;

pub(super) struct Timer {
    pub context: Arc<Context>,
    pub ticker: Ticker,
    /// How many more checks are made to fail after the last sample.
    pub forced_checks: u32,
    /// How many more are made to fail, and stand for ticks.
    pub forced_samples: u32,
    last_sample: Instant,
}

impl Timer {
    /// Nothing if the system has no way to make the ticks.
    pub fn start(forced_samples: u32) -> Option<Self> {
        let context = Arc::new(Context::new());
        let ticker = Ticker::start(context.clone())?;
        Some(Self {
            context,
            ticker,
            forced_checks: 0,
            forced_samples,
            last_sample: Instant::now(),
        })
    }

    /// Whether the very next check should fail.
    pub fn is_forcing(&self) -> bool {
        self.forced_checks > 0 || self.forced_samples > 0
    }

    /// Notes a safepoint that was asked for. If it is a sample, gives the time that it stands for.
    pub fn safepoint(&mut self) -> Option<Duration> {
        if self.forced_checks > 0 {
            self.forced_checks -= 1;
            return None;
        }
        let gap = std::mem::replace(&mut self.last_sample, Instant::now()).elapsed();
        let is_forced = self.forced_samples > 0;
        self.forced_samples -= u32::from(is_forced);
        // A gap of over a period was spent waiting.
        Some(if is_forced { PERIOD } else { gap.min(PERIOD) })
    }
}
