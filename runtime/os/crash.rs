//! Says whose fault a crash is. Plugins are native code, and a faulty one takes the process down.

use std::cell::Cell;
use std::ffi::c_int;
use std::io;

use super::signals;

thread_local! {
    /// The plugin that this thread is inside.
    static SUSPECT: Cell<Option<*const str>> = const { Cell::new(None) };
}

const FATAL: [(c_int, &str); 5] = [
    (libc::SIGSEGV, "a stray memory access"),
    (libc::SIGBUS, "a stray memory access, or a file that is cut short"),
    (libc::SIGILL, "an illegal instruction"),
    (libc::SIGFPE, "an arithmetic fault"),
    (libc::SIGABRT, "it aborted, as after a panic that it did not catch"),
];

/// Runs `call`, holding `suspect` responsible for a crash in the meantime.
pub(crate) fn blaming<T>(suspect: &str, call: impl FnOnce() -> T) -> T {
    struct Restore(Option<*const str>);
    impl Drop for Restore {
        fn drop(&mut self) {
            SUSPECT.set(self.0);
        }
    }
    let _restore = Restore(SUSPECT.replace(Some(suspect)));
    call()
}

/// From now on, a crash in a plugin or a failed allocation ends in a message and status 1.
///
/// This is for the binary. The library never touches a signal's handler.
pub fn explain() {
    for (signal, _) in FATAL {
        signals::handle(signal, on_crash, libc::SA_ONSTACK | libc::SA_RESETHAND);
    }
}

extern "C" fn on_crash(signal: c_int) {
    // Rust answers a failed allocation by aborting, and only `errno` tells that from other aborts.
    if signal == libc::SIGABRT && io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        die(&["error: out of memory: the program is too large for what the system will give\n"]);
    }
    if let Some(suspect) = SUSPECT.get() {
        let cause = FATAL.iter().find(|(fatal, _)| *fatal == signal).map_or("", |(_, cause)| cause);
        // SAFETY: `blaming` keeps the text alive for as long as it is the suspect.
        die(&["error: ", unsafe { &*suspect }, " crashed: ", cause, "\n"]);
    }
    // SAFETY: `raise` may be called in a handler. This one was reset, so the signal is now fatal.
    unsafe { libc::raise(signal) };
}

fn die(words: &[&str]) -> ! {
    // SAFETY: both calls may be made in a handler, and each pointer is good for its length.
    unsafe {
        for word in words {
            libc::write(libc::STDERR_FILENO, word.as_ptr().cast(), word.len());
        }
        libc::_exit(1)
    }
}
