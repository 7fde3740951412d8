//! The points at which compiled code and the interpreter agree on the state.

use super::Offset;
use crate::program::OpIndex;

/// A point in the source program, and how to recover the pointers there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    /// The op that is next.
    pub op: OpIndex,
    /// Which of the machine's pointers is in focus. The others are in the context.
    pub focus: u8,
    /// The offset of the cell that it is on.
    pub offset: Offset,
    /// Whether that op is a bracket whose step has been counted, so that only its test is left.
    pub is_counted: bool,
}
