//! Looking at a program as it runs: step by step in a [`Session`], or as a whole in a [`Profile`].
//!
//! Both work from the places in the op stream, and so for every dialect.
//!
//! | to | compile with | and get |
//! |---|---|---|
//! | pause at a step, a breakpoint or a watchpoint | [`Stepper`] | a [`Session`], and its [`State`] |
//! | go back to any of those | [`Stepper`] | a [`Session`] that keeps a [`Past`] |
//! | go on from the cells that another program left | [`Continuation`] | the next [`Tape`] |
//! | count each command's steps | [`Counter`] | an exact [`Profile`] |
//! | see where the time goes | [`Sampler`] | a sampled [`Profile`] |

mod accounts;
mod addresses;
mod alike;
mod backwards;
mod breakpoints;
mod continuation;
mod exact;
mod form;
mod history;
mod passage;
mod past;
mod places;
mod profile;
mod recorder;
mod sample;
mod scopes;
mod session;
mod state;

pub use accounts::Accounts;
pub use alike::Alike;
pub use backwards::{Search, Transcript};
pub use breakpoints::Breakpoint;
pub use continuation::Continuation;
pub use exact::Counter;
pub use form::Form;
pub use history::History;
pub use passage::Passage;
pub use past::Past;
pub use places::{Command, commands, first_commands, nearest};
pub use profile::{Counts, Frame, Function, Heat, Loop, Mode, Owner, Profile};
pub use sample::{Sampler, Symbol};
pub use session::{Hit, Pause, Session, Stepper};
pub use state::{Names, Pointer, State, pointers_in_use};

pub use crate::compiler::codegen::Shortcut;
pub use crate::compiler::passes::{Fate, Obstacle};
pub use crate::machine::{Change, Spot, Tape, Watchpoint};
