//! Everything in brainprism that depends on the operating system.
//!
//! This is the lowest layer: it knows nothing of programs or dialects. The modules here are the
//! interface, with whatever the systems share. The folders `unix` and `windows` mirror each other,
//! and `web` has the part of that which a run needs.

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
#[cfg_attr(target_family = "wasm", path = "web/mod.rs")]
mod system;

#[cfg(any(unix, windows))]
mod alarm;
#[cfg_attr(target_family = "wasm", allow(dead_code, reason = "there is no handler"))]
mod interrupts;
mod registers;
#[cfg_attr(target_family = "wasm", allow(dead_code, reason = "there is no handler"))]
mod suspects;
#[cfg(any(unix, windows))]
mod threaded_clock;

#[cfg_attr(not(feature = "plugins"), path = "no_library.rs")]
pub mod library;
pub mod memory;
pub mod sampling;
pub mod signals;

/// The time, and calls at even times where there is neither a signal nor a thread to make them.
pub mod clock {
    pub use crate::system::clock::{Instant, call_when_polled, poll, process};
}

/// Says whose fault a crash is.
pub mod crash {
    pub use crate::suspects::{during, note_run};
    pub use crate::system::crash::explain;

    /// Runs `call`, holding `suspect` responsible for a crash in the meantime.
    pub fn blaming<T>(suspect: &str, call: impl FnOnce() -> T) -> T {
        #[cfg(unix)]
        crate::system::crash::forget_errors();
        crate::suspects::blaming(suspect, call)
    }
}

/// Has a terminal pass each key at once or show its second screen, and puts it back however the process ends.
#[cfg(any(unix, windows))]
pub mod keyboard {
    pub use crate::system::keyboard::{Keys, Screen, is_terminal};
}

/// Where the system keeps things, who may read them, and how its user starts a program.
pub mod paths {
    pub use crate::system::paths::*;
}

/// Unbuffered streams of bytes that never wait for long, and the terminal.
///
/// A stream that is not ready in time fails with [`Interrupted`](std::io::ErrorKind::Interrupted),
/// upon which a run looks at its clock and its cancel switch, and makes the same call again.
#[cfg(any(unix, windows))]
pub mod stdio {
    pub use crate::system::stdio::{
        Input, Output, Terminal, duplicate, open_device, terminal_size,
    };
}

/// An error as the end of a sentence: `no such file or directory`, with no number after it.
pub fn describe(error: &std::io::Error) -> String {
    let text = match error.kind() {
        std::io::ErrorKind::NotFound => "no such file or directory".into(),
        _ => error.to_string(),
    };
    let mut text =
        text.split(" (os error ").next().unwrap_or_default().trim_end_matches('.').to_owned();
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    text
}
