//! A system with no timer that interrupts a thread.

use std::ffi::c_int;
use std::time::Duration;

pub(crate) unsafe fn start(_: Duration, _: extern "C" fn(c_int)) -> bool {
    false
}

pub(crate) fn hasten(_: Duration) {}
