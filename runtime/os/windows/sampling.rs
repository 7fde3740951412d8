//! Interrupts a thread by suspending it.

use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::System::Threading::{
    GetCurrentThread, GetCurrentThreadId, GetThreadTimes, OpenThread, ResumeThread, SuspendThread,
    THREAD_GET_CONTEXT, THREAD_SUSPEND_RESUME,
};

use crate::registers::{Observer, Registers};

/// Whether an interruption can tell its [`Registers`] on this system.
pub const READS_REGISTERS: bool = cfg!(target_arch = "x86_64");

/// No sleep is shorter than half a millisecond, so a core that is spare is kept awake.
pub(crate) fn pause(time: Duration, is_idle: bool) {
    static HAS_SPARE_CORE: LazyLock<bool> =
        LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));
    if is_idle || !*HAS_SPARE_CORE {
        return thread::sleep(time);
    }
    let start = Instant::now();
    while start.elapsed() < time {
        thread::yield_now();
    }
}

/// A thread that can be interrupted, unless the system refuses.
pub(crate) struct Subject<'a>(Option<OwnedHandle>, Observer<'a>);

impl<'a> Subject<'a> {
    pub unsafe fn this_thread(observer: &Observer<'a>) -> Self {
        let access = THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT;
        // SAFETY: the result is null, or a new handle that is ours to close.
        let handle =
            unsafe { HandleOrNull::from_raw_handle(OpenThread(access, 0, GetCurrentThreadId())) };
        Self(handle.try_into().ok(), *observer)
    }

    pub fn target(&self) -> Target<'_> {
        Target(self)
    }
}

/// How another thread reaches a [`Subject`].
#[derive(Clone, Copy)]
pub(crate) struct Target<'a>(&'a Subject<'a>);

// SAFETY: the observer is only called while its own thread stands still.
unsafe impl Sync for Target<'_> {}

impl Target<'_> {
    /// Says how long the subject was held up.
    ///
    /// # Safety
    ///
    /// The observer neither allocates nor waits, since the subject may be holding any lock.
    pub unsafe fn interrupt(&self) -> Duration {
        let Subject(Some(thread), observer) = self.0 else { return Duration::ZERO };
        let start = Instant::now();
        // SAFETY: the handle is open, and the thread is resumed whatever happens.
        unsafe {
            if SuspendThread(thread.as_raw_handle()) != u32::MAX {
                registers(thread.as_raw_handle()).into_iter().for_each(observer);
                ResumeThread(thread.as_raw_handle());
            }
        }
        start.elapsed()
    }
}

/// Suspending only asks a thread to stop. This waits until it has.
unsafe fn registers(thread: HANDLE) -> Option<Registers> {
    use windows_sys::Win32::System::Diagnostics::Debug::{self, CONTEXT, GetThreadContext};

    #[repr(C, align(16))]
    #[derive(Default)]
    struct Aligned(CONTEXT);

    let Aligned(context) = &mut Aligned::default();
    context.ContextFlags = Debug::CONTEXT_CONTROL_AMD64;
    // SAFETY: the call only fills in the context.
    (unsafe { GetThreadContext(thread, context) } != 0).then_some(())?;
    #[cfg(target_arch = "x86_64")]
    let registers = Registers {
        instruction: context.Rip,
        // SAFETY: the top of the stack of a thread that stands still can be read.
        return_address: unsafe { (context.Rsp as *const u64).read_unaligned() },
    };
    #[cfg(not(target_arch = "x86_64"))]
    let registers = Registers::default();
    Some(registers)
}

/// The processor time that this thread has had so far.
pub fn thread_time() -> Duration {
    let [mut began, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: the call only fills in the four records.
    unsafe { GetThreadTimes(GetCurrentThread(), &mut began, &mut ended, &mut kernel, &mut user) };
    let ticks = |it: FILETIME| u64::from(it.dwHighDateTime) << 32 | u64::from(it.dwLowDateTime);
    Duration::from_nanos(100 * (ticks(kernel) + ticks(user)))
}
