//! Linux, macOS and their kin.

#[cfg(feature = "process")]
pub mod crash;
mod handlers;
#[cfg(feature = "process")]
pub mod keyboard;
#[cfg(feature = "plugins")]
pub mod library;
pub mod memory;
pub mod paths;
pub mod sampling;
#[cfg(feature = "process")]
pub mod signals;
#[cfg(feature = "process")]
pub mod stdio;
pub mod timer;

pub(crate) use crate::threaded_clock as clock;
