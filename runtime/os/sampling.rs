//! Interrupts a thread at even times, to see where it is.
//!
//! A second thread keeps the time. The systems' profiling timers would fire only at their own tick,
//! of 4 to 16 ms, and a fine timer on the thread itself costs it twice as much.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use crate::registers::Observer;
pub use crate::registers::Registers;
pub use crate::system::sampling::READS_REGISTERS;
#[cfg(any(unix, windows))]
pub use crate::system::sampling::thread_time;
use crate::system::sampling::{Subject, pause};

/// How many late samples are made up for.
const MOST_OWED: u32 = 32;
/// Where a sample holds a thread up for long, that gets this many times as long before the next.
const LEISURE: u32 = 10;

/// Does `work`, and interrupts it with `observer` once every `period`, except while `is_idle`.
///
/// On Unix the handler of `SIGPROF` is ours only meanwhile, so threads that want this take turns. On
/// Windows the observer runs on the second thread, while this one stands still.
///
/// # Safety
///
/// `observer` is fit to be a signal handler: it does not allocate, wait or panic, and whatever it
/// shares with `work` is atomic or behind a lock that it only tries.
pub unsafe fn interrupting<T>(
    period: Duration,
    is_idle: &AtomicBool,
    observer: Observer,
    work: impl FnOnce() -> T,
) -> T {
    // SAFETY: the caller vouches for the observer, which as an argument outlives this local.
    let subject = unsafe { Subject::this_thread(&observer) };
    let (target, is_done) = (subject.target(), AtomicBool::new(false));
    let keep_time = || {
        let mut due = Instant::now();
        while !is_done.load(Relaxed) {
            // A sleep overshoots, which the next few make up for; but not by a burst of samples.
            let now = Instant::now();
            due = (due + period).max(now.checked_sub(MOST_OWED * period).unwrap_or(now));
            pause(due.saturating_duration_since(now).max(period / 4), is_idle.load(Relaxed));
            if !is_idle.load(Relaxed) {
                // SAFETY: the subject outlives this thread, and the caller vouches for the observer.
                let stood = unsafe { target.interrupt() };
                if LEISURE * stood > period {
                    pause(LEISURE * stood, true);
                    due = Instant::now();
                }
            }
        }
    };
    thread::scope(|scope| {
        // With no thread there are no samples, which the report will say.
        let builder = thread::Builder::new().name("brainprism-sample".into()).stack_size(64 << 10);
        let sender = builder.spawn_scoped(scope, keep_time).ok();
        let _stop = Stop(&is_done, sender.map(|it| it.thread().clone()));
        work()
    })
}

/// Ends the second thread, even if the work panics.
struct Stop<'a>(&'a AtomicBool, Option<thread::Thread>);

impl Drop for Stop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
        self.1.iter().for_each(thread::Thread::unpark);
    }
}
