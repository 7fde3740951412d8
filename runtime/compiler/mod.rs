//! The compiler: `lower` turns ops into `ir`, `passes` optimise that, and `codegen` drives a
//! `backend`.

pub(crate) mod backend;
pub(crate) mod c;
pub(crate) mod codegen;
mod instruments;
pub(crate) mod ir;
mod label_tracing;
pub(crate) mod lower;
mod pass;
pub(crate) mod passes;
mod pipeline;
mod plan;
mod snapshot;

pub use backend::Target;
pub(crate) use label_tracing::{LabelTracing, forget_label, last_label};
pub(crate) use lower::Outline;
pub(crate) use pass::Passes;
pub use pass::{Level, Pass};
pub(crate) use pipeline::{Optimised, optimise};

pub(crate) use plan::{Counting, Plan, Task, WalledMoves};
pub(crate) use snapshot::Snapshot;
