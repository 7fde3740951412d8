//! What the handlers of Ctrl-C and termination share with the rest of the process.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// The exit status after Ctrl-C.
pub const INTERRUPTED: u8 = 130;

static CANCEL: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
static WAS_TERMINATED: AtomicBool = AtomicBool::new(false);
static PRESSES: AtomicUsize = AtomicUsize::new(0);
/// The presses of Ctrl-C since the switch was last put back.
static UNANSWERED: AtomicUsize = AtomicUsize::new(0);
/// One press ends a run, and a second gives up on its results. Work that outlasts both is stuck.
const MOST_UNANSWERED: usize = 2;

/// The switch that Ctrl-C throws while it is [`Deferred`].
pub fn cancel() -> &'static Arc<AtomicBool> {
    CANCEL.get_or_init(Arc::default)
}

/// Whether that switch has been thrown.
pub fn is_cancelled() -> bool {
    cancel().load(Ordering::Relaxed)
}

/// Puts the switch back, for more work after some that was interrupted. A request to terminate
/// stands.
pub fn forget_interrupt() {
    UNANSWERED.store(0, Ordering::SeqCst);
    cancel().store(is_terminated(), Ordering::Relaxed);
}

/// Whether the process has been asked to terminate.
pub fn is_terminated() -> bool {
    WAS_TERMINATED.load(Ordering::SeqCst)
}

/// How often Ctrl-C has been pressed, or termination asked for.
pub fn presses() -> usize {
    PRESSES.load(Ordering::SeqCst)
}

/// While one of these lives, Ctrl-C only throws [`cancel`], so that work can end in good order.
#[must_use]
pub struct Deferred(());

/// See [`Deferred`].
pub fn defer() -> Deferred {
    DEFERRALS.fetch_add(1, Ordering::SeqCst);
    Deferred(())
}

impl Drop for Deferred {
    fn drop(&mut self) {
        DEFERRALS.fetch_sub(1, Ordering::SeqCst);
    }
}

/// Notes Ctrl-C or a request to terminate, and says whether that is [`Deferred`].
pub(crate) fn note(is_termination: bool) -> bool {
    PRESSES.fetch_add(1, Ordering::SeqCst);
    WAS_TERMINATED.fetch_or(is_termination, Ordering::SeqCst);
    let is_stuck = !is_termination && UNANSWERED.fetch_add(1, Ordering::SeqCst) >= MOST_UNANSWERED;
    let cancel = CANCEL.get().filter(|_| DEFERRALS.load(Ordering::SeqCst) > 0 && !is_stuck);
    cancel.inspect(|it| it.store(true, Ordering::Relaxed)).is_some()
}
