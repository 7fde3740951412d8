//! The intermediate representation: a tree of statements over a graph of values.
//!
//! Straight-line code is one [`Block`], which assigns to many variables at once. Cells are named by
//! their offset from *the pointer*, a base that moves only where a loop needs it to.
//!
//! Every statement that can leave compiled code has a [`Position`]. There the state is exactly what
//! the interpreter's would be, and each pass keeps it so. That is what makes deoptimisation free.

mod algebra;
mod block;
mod chain;
mod cost;
mod display;
mod drift;
mod effects;
mod extent;
mod intrinsic;
mod offset;
mod position;
mod primitive;
mod ranges;
mod recurrence;
mod specialisation;
mod statement;
mod strided;
mod summary;
mod value;
mod verify;

pub(crate) use block::{Block, Guard};
pub(crate) use chain::{Chain, Link};
pub(crate) use cost::{Cost, Excursion, Meter};
pub(crate) use display::display;
pub(crate) use drift::Drift;
pub(crate) use effects::{Effects, Write};
pub(crate) use extent::{Edges, Extent};
pub(crate) use intrinsic::Intrinsic;
pub(crate) use offset::Offset;
pub(crate) use position::Position;
pub(crate) use primitive::{Callee, Destination, Primitive};
pub(crate) use recurrence::Recurrence;
pub(crate) use specialisation::{Commoning, Iteration, Mark, Paths, Specialisation};
pub(crate) use statement::{Compound, Scan, Sides, Statement, Unit, append};
pub(crate) use strided::Strided;
pub(crate) use value::{Base, Graph, Node, Operator, Substitution, Value, Variable};
pub(crate) use verify::verify;
