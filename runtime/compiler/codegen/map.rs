//! What the host must know of compiled code: its ways out, and its ways in.

use crate::compiler::backend::{Label, Register};
use crate::compiler::ir::{Extent, Position, Variable};
use crate::program::OpIndex;

#[derive(Default)]
pub(crate) struct CodeMap {
    /// By the number that the code exits with.
    pub exits: Vec<Exit>,
    /// In the order of their ops.
    pub entries: Vec<OsrEntry>,
    /// Lists of the variables that live in registers, the first of them empty.
    pub pins: Vec<Vec<(Variable, Register)>>,
    /// How many ops are always left to the interpreter.
    pub interpreted: usize,
    /// From each label on, the code is that of this op. Kept only if the plan asks.
    pub marks: Vec<(Label, Option<OpIndex>)>,
    /// Where the straight paths of each loop start and end, in order.
    pub paths: Vec<(Label, Label)>,
}

/// A point in the code, and how the machine's state is held there.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub at: Position,
    /// Where the code goes on.
    pub label: Label,
    /// An index into [`CodeMap::pins`].
    pub pins: u32,
}

pub(crate) struct Exit {
    pub site: Site,
    pub request: Request,
    pub(super) stub: Label,
}

/// What the code leaves for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    /// Widen the line, write the output, look at the clock, and come back.
    Safepoint,
    /// Execute the next op, which has been charged for, and come back after it.
    Interpret,
    /// Take over.
    Deoptimise,
}

/// Where the interpreter may hand back, if what the code relies on is true.
pub(crate) struct OsrEntry {
    pub site: Site,
    pub assumes: Box<[(Variable, u32)]>,
    pub inside: Extent,
}
