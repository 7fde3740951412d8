//! Interrupts a thread by `SIGPROF`.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{mem, ptr, thread};

use crate::registers::{Observer, Registers};

const SIGNAL: c_int = libc::SIGPROF;

/// Whether an interruption can tell its [`Registers`] on this system.
pub const READS_REGISTERS: bool = cfg!(all(
    any(target_os = "linux", target_os = "macos"),
    any(target_arch = "x86_64", target_arch = "aarch64")
));

thread_local! {
    static OBSERVER: Cell<*const Observer<'static>> = const { Cell::new(ptr::null()) };
}

/// The processor time that this thread has had so far.
pub fn thread_time() -> Duration {
    // SAFETY: all zeros is a valid `timespec`, and the call only fills it in.
    let time = unsafe {
        let mut time = mem::zeroed();
        libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time);
        time
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

pub(crate) fn pause(time: Duration, _is_idle: bool) {
    thread::park_timeout(time);
}

/// How another thread reaches a [`Subject`].
#[derive(Clone, Copy)]
pub(crate) struct Target(usize);

impl Target {
    /// Says how long the subject was held up from here, which is not at all.
    ///
    /// # Safety
    ///
    /// The subject is still alive.
    pub unsafe fn interrupt(self) -> Duration {
        // SAFETY: and so is its thread.
        unsafe { libc::pthread_kill(self.0 as libc::pthread_t, SIGNAL) };
        Duration::ZERO
    }
}

/// A thread that has our handler, and what that took the place of.
pub(crate) struct Subject {
    action: libc::sigaction,
    mask: libc::sigset_t,
    _turn: MutexGuard<'static, ()>,
}

impl Subject {
    pub fn target(&self) -> Target {
        // SAFETY: this call has no conditions. A subject cannot leave its thread.
        Target(unsafe { libc::pthread_self() } as usize)
    }

    /// # Safety
    ///
    /// `observer` is fit to handle a signal, and the result is dropped before it.
    pub unsafe fn this_thread(observer: &Observer) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        OBSERVER.set(ptr::from_ref(observer).cast());
        // SAFETY: all zeros is valid for both types, and each pointer is to a value of its type.
        unsafe {
            let [mut ours, mut action]: [libc::sigaction; 2] = mem::zeroed();
            ours.sa_sigaction = on_signal as *const () as libc::sighandler_t;
            ours.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
            libc::sigaction(SIGNAL, &ours, &mut action);
            let [mut only, mut mask]: [libc::sigset_t; 2] = mem::zeroed();
            libc::sigaddset(&mut only, SIGNAL);
            libc::pthread_sigmask(libc::SIG_UNBLOCK, &only, &mut mask);
            Self { action, mask, _turn }
        }
    }
}

impl Drop for Subject {
    fn drop(&mut self) {
        // SAFETY: this puts back what was there. Ignoring the signal first discards one that is
        // still on its way, which the default action would end the process for.
        unsafe {
            libc::signal(SIGNAL, libc::SIG_IGN);
            libc::sigaction(SIGNAL, &self.action, ptr::null_mut());
            libc::pthread_sigmask(libc::SIG_SETMASK, &self.mask, ptr::null_mut());
        }
        OBSERVER.set(ptr::null());
    }
}

extern "C" fn on_signal(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the pointer is null except while `interrupting` holds the observer, on this thread.
    if let Some(observer) = unsafe { OBSERVER.get().as_ref() } {
        // SAFETY: this is the context that the system passed.
        observer(unsafe { registers(context) });
    }
}

/// # Safety
///
/// `context` is the third argument of a handler that is running.
unsafe fn registers(context: *mut c_void) -> Registers {
    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    // SAFETY: the context is a `ucontext_t`, and the top of the interrupted stack can be read.
    unsafe {
        let saved = &(*context.cast::<libc::ucontext_t>()).uc_mcontext.gregs;
        let return_address = (saved[libc::REG_RSP as usize] as *const u64).read_unaligned();
        Registers { instruction: saved[libc::REG_RIP as usize] as u64, return_address }
    }
    #[cfg(all(target_os = "linux", target_arch = "aarch64"))]
    // SAFETY: the context is a `ucontext_t`.
    unsafe {
        let saved = &(*context.cast::<libc::ucontext_t>()).uc_mcontext;
        Registers { instruction: saved.pc, return_address: saved.regs[30] }
    }
    #[cfg(all(target_os = "macos", target_arch = "x86_64"))]
    // SAFETY: the context is a `ucontext_t`, which points to the registers; and the top of the
    // interrupted stack can be read.
    unsafe {
        let saved = &(*(*context.cast::<libc::ucontext_t>()).uc_mcontext).__ss;
        Registers {
            instruction: saved.__rip,
            return_address: (saved.__rsp as *const u64).read_unaligned(),
        }
    }
    #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
    // SAFETY: the context is a `ucontext_t`, which points to the registers.
    unsafe {
        let saved = &(*(*context.cast::<libc::ucontext_t>()).uc_mcontext).__ss;
        Registers { instruction: saved.__pc, return_address: saved.__lr }
    }
    #[cfg(not(all(
        any(target_os = "linux", target_os = "macos"),
        any(target_arch = "x86_64", target_arch = "aarch64")
    )))]
    {
        let _ = context;
        Registers::default()
    }
}
