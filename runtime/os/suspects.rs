//! Says whose fault a crash is. Plugins are native code, and a faulty one takes the process down.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::LocalKey;

type Label = Cell<Option<*const str>>;

thread_local! {
    /// The plugin that this thread is inside.
    static SUSPECT: Label = const { Cell::new(None) };
    /// What that plugin was given, if the user cannot know.
    static OCCASION: Label = const { Cell::new(None) };
}

static IS_RUNNING: AtomicBool = AtomicBool::new(false);

const TOO_LARGE: &str =
    "error: out of memory: the program is too large for what the system will give\n";
pub(crate) const STRAY_ACCESS: &str = "a stray memory access";
pub(crate) const ILLEGAL_INSTRUCTION: &str = "an illegal instruction";
pub(crate) const ARITHMETIC_FAULT: &str = "an arithmetic fault";
pub(crate) const ABORT: &str = "it aborted, as after a panic that it did not catch";

/// From now on, to run out of memory is to meet a limit, and not to fail to load the program.
pub fn note_run() {
    IS_RUNNING.store(true, Ordering::Relaxed);
}

/// Ends the process for want of memory. A handler may call this.
pub(crate) fn starve(die: fn(u8, &[&str]) -> !) -> ! {
    match IS_RUNNING.load(Ordering::Relaxed) {
        true => die(4, &["error: the system would give no more memory\n"]),
        false => die(1, &[TOO_LARGE]),
    }
}

pub(crate) fn blaming<T>(suspect: &str, call: impl FnOnce() -> T) -> T {
    labelled(&SUSPECT, suspect, call)
}

/// Runs `call`, adding `occasion` to the message if a plugin crashes in the meantime.
pub fn during<T>(occasion: &str, call: impl FnOnce() -> T) -> T {
    labelled(&OCCASION, occasion, call)
}

fn labelled<T>(label: &'static LocalKey<Label>, text: &str, call: impl FnOnce() -> T) -> T {
    struct Restore(&'static LocalKey<Label>, Option<*const str>);
    impl Drop for Restore {
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }
    let _restore = Restore(label, label.replace(Some(text)));
    call()
}

/// Ends the process with a message, if this thread is inside a plugin. A handler may call this.
pub(crate) fn blame(cause: &str, die: fn(u8, &[&str]) -> !) {
    if let Some(suspect) = SUSPECT.get() {
        // SAFETY: `labelled` keeps a text alive for as long as it is in its label.
        let (suspect, occasion) = unsafe { (&*suspect, OCCASION.get().map_or("", |it| &*it)) };
        die(1, &["error: ", suspect, " crashed", occasion, ": ", cause, "\n"]);
    }
}
