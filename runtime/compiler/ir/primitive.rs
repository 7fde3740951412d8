//! What lowering makes of the ops that a block cannot hold: input, jumps, calls and further pointers.
//!
//! No pass makes one of these. A pass that does not know a primitive must assume the worst of it.

use super::{Offset, Value, Variable};
use crate::program::OpIndex;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Primitive {
    Read {
        into: Variable,
    },
    /// Has the interpreter execute one op, and goes on.
    Interpret,
    /// Leaves the rest to the interpreter. At the end of the ops, that ends the program.
    Deoptimise,
    /// Moves the pointer where no offset can: to another row or plane in code that is not flat,
    /// very far, or past an end. The interpreter does the move if it would need more memory.
    Travel(Destination),
    /// Puts a pointer that is not in focus on a cell.
    Point {
        pointer: u8,
        offset: Offset,
    },
    /// Puts a pointer that is not in focus at a distance from another such.
    Aim {
        pointer: u8,
        from: u8,
        distance: i64,
    },
    /// Moves the pointer to where one of the machine's is.
    Focus(u8),
    /// Reads the cell under a pointer whose offset is not known.
    Fetch {
        pointer: u8,
        into: Variable,
    },
    /// Writes the cell under a pointer whose offset is not known.
    Put {
        pointer: u8,
        from: Variable,
    },
    /// Where jumps, calls and returns to an op arrive. Nothing is known here, unless it is the
    /// start of the program.
    Label,
    /// Goes to an op unless `test` is zero. If it `unwinds`, it first drops frames until the newest
    /// holds the op before that one.
    Goto {
        test: Value,
        to: OpIndex,
        unwinds: bool,
    },
    Call(Callee),
    /// Returns if the newest frame is that function's; or with none, if there is any frame.
    Return {
        function: Option<OpIndex>,
    },
    SetSlot {
        slot: u8,
        function: OpIndex,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    /// Along the row. If it `may_cross` an end of the tape, the code does what the rules say.
    Columns {
        distance: i64,
        may_cross: bool,
    },
    /// Along the row, as many strides as a variable holds.
    Strides {
        by: Variable,
        stride: i32,
    },
    RowsDown(i32),
    PlanesOn(u8),
    Plane(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    Function(OpIndex),
    Slot(u8),
    /// The function that is bound to the number in a variable.
    Bound(Variable),
}
