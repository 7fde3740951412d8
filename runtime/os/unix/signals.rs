//! The signals of Ctrl-C and termination.

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::stdio::stderr;
use signal_hook::consts::{SIGALRM, SIGHUP, SIGINT, SIGTERM};
use signal_hook::low_level::{emulate_default_handler, exit, register};

use super::handlers::is_ignored;
use super::keyboard;
use crate::interrupts::{self, INTERRUPTED};

const LONGEST_DEFERRAL_SECONDS: u32 = 8;

/// The signal that has asked the process to end.
static TERMINATION: AtomicI32 = AtomicI32::new(SIGTERM);

pub(crate) fn install() {
    // A shell has a job in the background ignore Ctrl-C, and `nohup` a hang-up.
    let wanted = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&it| !is_ignored(it));
    let is_alarm_fatal = !is_ignored(SIGALRM);
    // SAFETY: the actions use only atomics, and calls that may be made in a handler. Ignoring a signal runs no
    // code, and all zeros is the empty set of them.
    unsafe {
        wanted.for_each(|signal| _ = register(signal, move || on_interrupt(signal)));
        _ = register(SIGALRM, move || match interrupts::is_terminated() {
            true => terminate(),
            false if is_alarm_fatal => keyboard::yield_to(SIGALRM),
            false => {}
        });
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        // A parent may have left any blocked.
        libc::pthread_sigmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
    }
}

fn on_interrupt(signal: c_int) {
    let is_termination = signal != SIGINT;
    if is_termination && !interrupts::is_terminated() {
        TERMINATION.store(signal, Ordering::SeqCst);
        // SAFETY: this only sets a timer, which ends the process should the work in hand never end.
        unsafe { libc::alarm(LONGEST_DEFERRAL_SECONDS) };
    }
    match interrupts::note(is_termination) {
        true => {}
        false if is_termination => terminate(),
        false => die(INTERRUPTED, &[]),
    }
}

pub(crate) fn terminate() {
    keyboard::restore();
    _ = emulate_default_handler(TERMINATION.load(Ordering::SeqCst));
}

/// Writes to standard error and exits, in a way that a handler may.
pub(crate) fn die(status: u8, words: &[&str]) -> ! {
    keyboard::restore();
    // A reader that has stalled must not keep the process alive.
    let (room, wait) = (
        PollFd::from_borrowed_fd(stderr(), PollFlags::OUT),
        Timespec { tv_sec: 0, tv_nsec: 500_000_000 },
    );
    if !words.is_empty() && poll(&mut [room], Some(&wait)) != Ok(0) {
        words.iter().for_each(|word| _ = rustix::io::write(stderr(), word.as_bytes()));
    }
    exit(status.into())
}
