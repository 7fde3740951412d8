//! A terminal's modes and its second screen, which are put back on each signal that ends or stops the process.
//!
//! The raw mode of terminal libraries does not serve here: it turns Ctrl-C off, and cannot be left in a handler.

use std::ffi::c_int;
use std::fs::File;
use std::io::IsTerminal;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Once, OnceLock};

use rustix::termios::{
    LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr,
};
use signal_hook::consts::{SIGCONT, SIGQUIT, SIGTSTP, SIGUSR1, SIGUSR2, SIGXCPU};
use signal_hook::low_level::{emulate_default_handler, register};

use super::handlers::is_ignored;

/// The signals that end or stop a process, and that no other module handles.
const ENDINGS: [c_int; 5] = [SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU, SIGTSTP];

/// The terminal, and its modes as they were found.
static TERMINAL: OnceLock<(OwnedFd, Termios)> = OnceLock::new();
static IS_PASSING: AtomicBool = AtomicBool::new(false);
/// Whether the second screen is wanted, and whether it is showing.
static WANTS_SCREEN: AtomicBool = AtomicBool::new(false);
static HAS_SCREEN: AtomicBool = AtomicBool::new(false);

/// Whether a path names a terminal. A pipe is not opened, as its writer would notice.
pub fn is_terminal(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| it.file_type().is_char_device())
        && File::open(path).is_ok_and(|it| it.is_terminal())
}

/// While this lives, a terminal neither waits for a whole line nor echoes. Ctrl-C still works.
#[must_use]
pub struct Keys(());

impl Keys {
    /// Gives nothing unless the stream is a terminal. A process can do this once.
    pub fn pass(stream: &impl AsFd) -> Option<Self> {
        let terminal = stream.as_fd().try_clone_to_owned().ok()?;
        let modes = tcgetattr(&terminal).ok()?;
        TERMINAL.set((terminal, modes)).ok()?;
        IS_PASSING.store(true, Ordering::SeqCst);
        take_over();
        Some(Self(()))
    }
}

impl Drop for Keys {
    fn drop(&mut self) {
        set_modes(|_| {});
        IS_PASSING.store(false, Ordering::SeqCst);
    }
}

/// While this lives, the terminal that standard error is shows its second screen.
#[must_use]
pub struct Screen(());

impl Screen {
    /// There is one at a time.
    pub fn enter() -> Self {
        WANTS_SCREEN.store(true, Ordering::SeqCst);
        take_over();
        Self(())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        WANTS_SCREEN.store(false, Ordering::SeqCst);
        show_screen(false);
    }
}

fn take_over() {
    static HANDLERS: Once = Once::new();
    // SAFETY: the actions use only atomics, and calls that may be made in a handler.
    HANDLERS.call_once(|| unsafe {
        for signal in ENDINGS.into_iter().filter(|&it| !is_ignored(it)) {
            _ = register(signal, move || yield_to(signal));
        }
        // A shell sets its own modes while a job is stopped.
        _ = register(SIGCONT, apply);
    });
    apply();
}

/// Does what a signal does by default, with the terminal as it was found. After Ctrl-Z the process goes on.
pub(super) fn yield_to(signal: c_int) {
    restore();
    _ = emulate_default_handler(signal);
}

/// Puts the terminal back as it was found, in a way that a handler may.
pub(super) fn restore() {
    set_modes(|_| {});
    show_screen(false);
}

fn show_screen(is_second: bool) {
    // A frame that was cut short may have left wrapping off.
    let code = if is_second { "\x1B[?1049h" } else { "\x1B[m\x1B[?7h\x1B[?1049l" };
    if HAS_SCREEN.swap(is_second, Ordering::SeqCst) != is_second {
        _ = rustix::io::write(rustix::stdio::stderr(), code.as_bytes());
    }
}

fn set_modes(change: impl FnOnce(&mut Termios)) {
    if let Some((terminal, found)) = TERMINAL.get().filter(|_| IS_PASSING.load(Ordering::SeqCst)) {
        let mut modes = found.clone();
        change(&mut modes);
        _ = tcsetattr(terminal, OptionalActions::Now, &modes);
    }
}

/// Gives the terminal the modes and the screen that are wanted.
fn apply() {
    set_modes(|modes| {
        modes.local_modes -= LocalModes::ICANON | LocalModes::ECHO;
        modes.special_codes[SpecialCodeIndex::VMIN] = 1;
        modes.special_codes[SpecialCodeIndex::VTIME] = 0;
    });
    show_screen(WANTS_SCREEN.load(Ordering::SeqCst));
}
