//! An op stream that is yet to be verified.

use crate::abi::{Machine, Op, Operand};

/// The position of an op in its program.
pub(crate) type OpIndex = u32;

/// An op stream as a plugin sent it, before it is verified.
#[derive(Clone, Debug)]
pub struct Listing {
    /// The state that the ops work on.
    pub machine: Machine,
    /// The ops.
    pub ops: Vec<Op>,
    /// The names of the source commands, indexed by [`Op::command`].
    pub commands: Vec<String>,
    /// The names that pointers, registers and slots are shown by.
    pub names: Vec<(Operand, String)>,
}

impl Default for Listing {
    fn default() -> Self {
        Self { machine: Machine::CLASSIC, ops: Vec::new(), commands: Vec::new(), names: Vec::new() }
    }
}
