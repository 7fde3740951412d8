//! Ctrl-C, alarms and a timer, for the binary. Unless asked here, the library touches no handler.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

#[cfg(any(unix, windows))]
pub use crate::alarm::Alarm;
pub use crate::interrupts::{
    Deferred, INTERRUPTED, cancel, defer, forget_interrupt, is_cancelled, is_terminated, presses,
};
use crate::system::signals as system;
pub use crate::system::signals::hasten_timer;

static ALLOWS_TIMER: AtomicBool = AtomicBool::new(false);

/// Makes Ctrl-C exit with [`INTERRUPTED`], and a file that outgrows its quota an ordinary error.
///
/// A request to terminate or a hang-up is deferred as Ctrl-C is, until [`obey_termination`], and for
/// some seconds at most.
pub fn install() {
    cancel();
    system::install();
}

/// If the process was asked to terminate, ends it in the way that the asker expects.
pub fn obey_termination() {
    if is_terminated() {
        system::terminate();
    }
}

/// Lets the next run have `SIGVTALRM` and its timer for good, which spares it starting a thread.
pub fn allow_timer() {
    ALLOWS_TIMER.store(true, Ordering::SeqCst);
}

/// Has `handler` called after each `period` of processor time, if that is allowed and possible, and
/// is not yet so.
///
/// # Safety
///
/// `handler` is fit to handle a signal: it does not allocate, take a lock or panic.
pub unsafe fn start_timer(period: Duration, handler: extern "C" fn(c_int)) -> bool {
    // SAFETY: as the caller promises.
    ALLOWS_TIMER.swap(false, Ordering::SeqCst) && unsafe { system::start_timer(period, handler) }
}
