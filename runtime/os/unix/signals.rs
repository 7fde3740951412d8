//! The signals of Ctrl-C, termination and timers.

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use super::handlers::{handle, is_ignored};
use super::keyboard;
use crate::interrupts::{self, INTERRUPTED};

const LONGEST_DEFERRAL_SECONDS: u32 = 8;

/// The signal that has asked the process to end.
static TERMINATION: AtomicI32 = AtomicI32::new(libc::SIGTERM);

pub(crate) fn install() {
    extern "C" fn on_interrupt(signal: c_int) {
        let is_termination = signal != libc::SIGINT;
        if is_termination && !interrupts::is_terminated() {
            TERMINATION.store(signal, Ordering::SeqCst);
            limit_deferral();
        }
        match interrupts::note(is_termination) {
            true => {}
            false if is_termination => terminate(),
            false => die(INTERRUPTED, &[]),
        }
    }
    // A shell has a job in the background ignore Ctrl-C, and `nohup` a hang-up.
    for signal in
        [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&it| !is_ignored(it))
    {
        // Without `SA_RESTART`, a read or write that is waiting comes back.
        handle(signal, on_interrupt, 0);
    }
    // SAFETY: ignoring a signal runs no code, and all zeros is the empty set of them.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        // A parent may have left any blocked.
        libc::pthread_sigmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
    }
}

pub(crate) fn terminate() {
    keyboard::restore();
    let signal = TERMINATION.load(Ordering::SeqCst);
    // SAFETY: both calls may be made in a handler, and the default action runs no code.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Has the process terminate soon, should the work in hand never come to an end.
fn limit_deferral() {
    extern "C" fn on_alarm(_: c_int) {
        terminate();
    }
    handle(libc::SIGALRM, on_alarm, 0);
    // SAFETY: this only sets a timer, and may be called in a handler.
    unsafe { libc::alarm(LONGEST_DEFERRAL_SECONDS) };
}

/// # Safety
///
/// `handler` is fit to handle a signal.
pub(crate) unsafe fn start_timer(period: Duration, handler: extern "C" fn(c_int)) -> bool {
    handle(libc::SIGVTALRM, handler, libc::SA_RESTART);
    let period = libc::timeval { tv_sec: 0, tv_usec: period.subsec_micros() as _ };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: the call only reads the local.
    unsafe { libc::setitimer(libc::ITIMER_VIRTUAL, &timer, std::ptr::null_mut()) == 0 }
}

/// Has the handler of the timer called once more, after `delay` by the clock, where the
/// system can do that. Processor time is only looked at every few milliseconds.
pub fn hasten_timer(delay: Duration) {
    #[cfg(target_os = "linux")]
    {
        static TIMER: std::sync::OnceLock<Option<usize>> = std::sync::OnceLock::new();
        // SAFETY: all zeros is valid for both types, the calls only read and write the locals, and
        // the timer is never deleted.
        unsafe {
            let timer = TIMER.get_or_init(|| {
                let (mut event, mut timer): (libc::sigevent, _) = std::mem::zeroed();
                (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_SIGNAL, libc::SIGVTALRM);
                let status = libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, &mut timer);
                (status == 0).then_some(timer as usize)
            });
            let mut once: libc::itimerspec = std::mem::zeroed();
            once.it_value.tv_nsec = delay.subsec_nanos() as _;
            timer.map(|it| libc::timer_settime(it as _, 0, &once, std::ptr::null_mut()));
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = delay;
}

/// Writes to standard error and exits, in a way that a handler may.
pub(crate) fn die(status: u8, words: &[&str]) -> ! {
    keyboard::restore();
    let mut room = libc::pollfd { fd: libc::STDERR_FILENO, events: libc::POLLOUT, revents: 0 };
    // SAFETY: these calls may be made in a handler, and each pointer is good for its length.
    unsafe {
        // A reader that has stalled must not keep the process alive.
        if !words.is_empty() && libc::poll(&mut room, 1, 500) != 0 {
            for word in words {
                libc::write(libc::STDERR_FILENO, word.as_ptr().cast(), word.len());
            }
        }
        libc::_exit(status.into())
    }
}
