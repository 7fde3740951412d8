//! Catches the signals of a crash.

use std::ffi::c_int;
use std::io;

use super::handlers::handle;
use super::signals::die;
use crate::suspects::{self, ABORT, ARITHMETIC_FAULT, ILLEGAL_INSTRUCTION, STRAY_ACCESS};

const FATAL: [(c_int, &str); 6] = [
    (libc::SIGSEGV, STRAY_ACCESS),
    (libc::SIGBUS, STRAY_ACCESS),
    (libc::SIGILL, ILLEGAL_INSTRUCTION),
    // This is what a trap in C comes to on aarch64.
    (libc::SIGTRAP, ILLEGAL_INSTRUCTION),
    (libc::SIGFPE, ARITHMETIC_FAULT),
    (libc::SIGABRT, ABORT),
];

/// From now on, a crash in a plugin or a failed allocation ends in a message.
///
/// This is for the binary. The library never touches a signal's handler.
pub fn explain() {
    for (signal, _) in FATAL {
        handle(signal, on_crash, libc::SA_ONSTACK | libc::SA_RESETHAND);
    }
}

extern "C" fn on_crash(signal: c_int) {
    // Rust answers a failed allocation by aborting, and only `errno` tells that from other aborts.
    // An allocator of ours would not see those of a plugin, which has its own.
    if signal == libc::SIGABRT && io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
        suspects::starve(die);
    }
    suspects::blame(
        FATAL.iter().find(|(fatal, _)| *fatal == signal).map_or("", |(_, cause)| cause),
        die,
    );
    super::keyboard::restore();
    // SAFETY: `raise` may be called in a handler. This one was reset, so the signal is now fatal.
    unsafe { libc::raise(signal) };
}
