//! Lowers ops into IR. Runs fold, and moves become offsets, as it goes.
//!
//! `>++>-<<` becomes `[1] = [1] + 2; [2] = [2] - 1`.

mod arithmetic;
mod chains;
mod control;
mod data;
mod jumps;
mod lowering;
mod miss;
mod moves;
mod nesting;
mod outline;
mod planes;
mod pointers;

pub(crate) use lowering::{Builder, lower};
pub(crate) use nesting::height;
pub(crate) use outline::Outline;
