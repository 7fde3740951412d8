//! Ctrl-C, for the binary. The library never touches a signal's handler.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Cancel;

/// The exit status after Ctrl-C.
pub const INTERRUPTED: u8 = 130;

static CANCEL: OnceLock<Cancel> = OnceLock::new();
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);
static PRESSES: AtomicUsize = AtomicUsize::new(0);

/// Makes Ctrl-C exit with [`INTERRUPTED`], and a file that outgrows its quota an ordinary error.
pub fn install() {
    cancel();
    // Without `SA_RESTART`, a read or write that is waiting comes back.
    handle(libc::SIGINT, on_interrupt, 0);
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// The switch that Ctrl-C throws while it is [`Deferred`].
pub fn cancel() -> &'static Cancel {
    CANCEL.get_or_init(Cancel::default)
}

/// How often Ctrl-C has been pressed.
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

extern "C" fn on_interrupt(_: c_int) {
    PRESSES.fetch_add(1, Ordering::SeqCst);
    match CANCEL.get() {
        Some(cancel) if DEFERRALS.load(Ordering::SeqCst) > 0 => cancel.cancel(),
        // SAFETY: `_exit` may be called in a handler.
        _ => unsafe { libc::_exit(INTERRUPTED.into()) },
    }
}

pub(super) fn handle(signal: c_int, handler: extern "C" fn(c_int), flags: c_int) {
    // SAFETY: all zeros is a valid `sigaction`, and this module's handlers are async-signal-safe.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        action.sa_flags = flags;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}
