//! Looking at a program as it runs: step by step in a [`Session`], or as a whole in a [`Profile`].
//!
//! Both work from the places in the op stream, and so for every dialect. This module serves the
//! binary, and is no part of the library's promise.

mod addresses;
mod exact;
mod places;
mod profile;
mod recorder;
mod sample;
mod scopes;
mod session;
mod state;

pub use exact::Counter;
pub use places::{Command, commands, nearest};
pub use profile::{Counts, Frame, Function, Heat, Loop, Mode, Profile};
pub use sample::{Sampler, Symbol};
pub use session::{Pause, Session, Stepper};
pub use state::{Names, Pointer, State, pointers_in_use};

pub use crate::machine::Spot;
pub use crate::passes::{Fate, Obstacle};
