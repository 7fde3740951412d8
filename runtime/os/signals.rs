//! Ctrl-C, termination and alarms, for the binary.

pub use crate::alarm::Alarm;
pub use crate::interrupts::{
    Deferred, INTERRUPTED, cancel, defer, forget_interrupt, is_cancelled, is_terminated, presses,
};
use crate::system::signals as system;

/// Makes Ctrl-C exit with [`INTERRUPTED`], and a file that outgrows its quota an ordinary error.
///
/// A request to terminate or a hang-up is deferred as Ctrl-C is, until [`obey_termination`], and for
/// some seconds at most.
pub fn install() {
    cancel();
    system::install();
}

/// If the process was asked to terminate, ends it in the way that the asker expects.
pub fn obey_termination() {
    if is_terminated() {
        system::terminate();
    }
}
