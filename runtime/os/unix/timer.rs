//! A timer that sends a signal.

use std::ffi::c_int;
use std::time::Duration;

use super::handlers::handle;

/// Has `handler` called after each `period` of processor time, and says whether it will be.
///
/// # Safety
///
/// `handler` is fit to handle a signal.
pub(crate) unsafe fn start(period: Duration, handler: extern "C" fn(c_int)) -> bool {
    handle(libc::SIGVTALRM, handler, libc::SA_RESTART);
    let period = libc::timeval { tv_sec: 0, tv_usec: period.subsec_micros() as _ };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: the call only reads the local.
    unsafe { libc::setitimer(libc::ITIMER_VIRTUAL, &timer, std::ptr::null_mut()) == 0 }
}

/// Has the handler of the timer called once more, after `delay` by the clock, where the
/// system can do that. Processor time is only looked at every few milliseconds.
pub(crate) fn hasten(delay: Duration) {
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
