//! Windows 10 and later.

#[cfg(feature = "process")]
mod console;
#[cfg(feature = "process")]
pub mod crash;
#[cfg(feature = "process")]
pub mod keyboard;
#[cfg(feature = "plugins")]
pub mod library;
pub mod memory;
pub mod paths;
#[cfg(feature = "process")]
mod proxy;
pub mod sampling;
#[cfg(feature = "process")]
pub mod signals;
#[cfg(feature = "process")]
pub mod stdio;

pub(crate) use crate::no_timer as timer;
pub(crate) use crate::threaded_clock as clock;
