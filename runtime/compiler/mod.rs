//! The compiler: `lower` turns ops into `ir`, `passes` optimise that, and `codegen` drives a `backend`.

pub(crate) mod backend;
pub(crate) mod codegen;
mod footprints;
pub(crate) mod ir;
pub(crate) mod lower;
pub(crate) mod passes;
mod plan;
mod snapshot;

pub use backend::Target;
pub(crate) use footprints::{Footprints, forget_label, last_label};
pub use plan::Level;
pub(crate) use plan::{Counting, Plan};
pub(crate) use snapshot::Snapshot;
