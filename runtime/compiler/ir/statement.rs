//! Statements, and the compounds that nest them.

use std::sync::Arc;

use super::{
    Block, Chain, Edges, Effects, Extent, Graph, Iteration, Mark, Offset, Position, RoundTrip,
    Specialisation, Value, Variable,
};
use crate::machine::{Lanes, Straying};
use crate::program::OpIndex;

/// A region, from lowering to code generation.
pub(crate) struct Unit {
    pub graph: Graph,
    pub edges: Edges,
    pub body: Vec<Statement>,
    pub straying: Straying,
    /// All the offsets that it uses.
    pub span: Extent,
}

/// A statement that stands for one op follows the block that accounts for that op.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Block(Block),
    /// Moves the pointer by an offset, which keeps it on its plane.
    Shift(Offset),
    Loop(Box<Compound>),
    If(Box<Compound>),
    Scan(Box<Scan>),
    Mark(Mark),
    /// Remembers where the pointer is, for the [`RoundTrip`] that ends the same iteration.
    Anchor(u8),
    RoundTrip(Box<RoundTrip>),
    /// `polls` says that a side must be checked even if the pointer cannot be near one.
    Check {
        at: Position,
        sides: Sides,
        polls: bool,
    },

    Read {
        at: Position,
        into: Variable,
    },
    /// Has the interpreter execute one op, and goes on.
    Interpret(Position),
    /// Leaves the rest to the interpreter. At the end of the ops, that ends the program.
    Deoptimise(Position),
    /// Deoptimises unless the cell at `offset` is the first of a line with a wall.
    Wall {
        at: Position,
        offset: Offset,
    },
    /// Moves the pointer where no offset can: to another row or plane in code that is not flat,
    /// very far, or past an end. The interpreter does the move if it would need more memory.
    Travel {
        at: Position,
        to: Destination,
    },

    /// Puts a pointer that is not in focus on a cell.
    Point {
        pointer: u8,
        offset: Offset,
    },
    /// Puts a pointer that is not in focus at a distance from another such.
    Aim {
        at: Position,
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
    Label(Position),
    /// Goes to an op unless `test` is zero. If it `unwinds`, it first drops frames until the newest
    /// holds the op before that one.
    Goto {
        test: Value,
        to: OpIndex,
        unwinds: bool,
    },
    /// Goes on to the first link of a chain that hits, from number `link` on, if the chain holds.
    Dispatch {
        at: Position,
        chain: Arc<Chain>,
        link: usize,
    },
    Call {
        at: Position,
        callee: Callee,
    },
    /// Returns if the newest frame is that function's; or with none, if there is any frame.
    Return {
        function: Option<OpIndex>,
    },
    SetSlot {
        slot: u8,
        function: OpIndex,
    },
}

/// Statements that run while, or if, a value is not zero.
#[derive(Clone, Debug)]
pub(crate) struct Compound {
    /// For a loop, always the plain value of a variable.
    pub test: Value,
    pub body: Vec<Statement>,
    /// Where the body starts.
    pub head: Position,
    /// The op after the closing bracket; nothing for a guard that the optimiser made up.
    pub after: Option<OpIndex>,
    pub effects: Effects,
    pub specialisation: Option<Box<Specialisation>>,
    /// What a loop does, if the host may take it across a gap when the check at its head fails.
    pub lanes: Option<Box<Lanes>>,
    /// Whether the first test is known to pass.
    pub is_entered: bool,
    /// The constants that a loop's code relies on at its head, and the cells that it takes to be
    /// inside the edges. The interpreter can make either untrue, so an OSR entry checks both.
    pub assumes: Vec<(Variable, u64)>,
    pub inside: Extent,
    /// The checks before each iteration, after the last iteration if there was one, and after the
    /// compound.
    pub head_check: Sides,
    pub exit_check: Sides,
    pub end_check: Sides,
}

/// The ends of the line to check, so that the host can widen it before the pointer gets there.
///
/// Each check is also a safepoint poll: the timer makes it fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sides {
    pub left: bool,
    pub right: bool,
}

impl Sides {
    pub const NONE: Self = Self { left: false, right: false };
    pub const BOTH: Self = Self { left: true, right: true };
}

impl Compound {
    pub fn new(test: Value, body: Vec<Statement>, head: Position, after: Option<OpIndex>) -> Self {
        Self {
            test,
            body,
            head,
            after,
            effects: Effects::default(),
            specialisation: None,
            lanes: None,
            is_entered: false,
            assumes: Vec::new(),
            inside: Extent::at(head.offset),
            head_check: Sides::NONE,
            exit_check: Sides::NONE,
            end_check: Sides::NONE,
        }
    }

    /// The iterations at the ends of its paths, if it has any.
    pub fn straight_iterations(&mut self) -> Vec<&mut Iteration> {
        match self.specialisation.as_deref_mut() {
            Some(Specialisation::Paths(paths)) => paths.iterations(),
            _ => Vec::new(),
        }
    }

    /// The opening bracket.
    pub fn bracket(&self) -> OpIndex {
        self.head.op - 1
    }

    /// Where a block that stands for the whole compound starts.
    pub fn start(&self) -> Position {
        Position { op: self.bracket(), is_counted: true, ..self.head }
    }

    /// Where the statement after the compound starts.
    pub fn end(&self) -> Option<Position> {
        self.after.map(|op| Position { op, ..self.head })
    }
}

/// A loop that only moves the pointer, until it finds a zero at `offset`.
#[derive(Clone, Debug)]
pub(crate) struct Scan {
    pub offset: Offset,
    /// In columns.
    pub stride: i32,
    /// One iteration, which has no stores.
    pub iteration: Block,
    /// After how many cells it is in a known non-zero range, and may jump to the [`Mark`] at its
    /// end.
    pub jumps_after: Option<u8>,
    pub end: Position,
    /// The checks after a scan that may have taken more than [`Scan::SHORT`] iterations, and after
    /// any.
    pub far_check: Sides,
    pub end_check: Sides,
}

impl Scan {
    pub const SHORT: u8 = 16;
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

/// Appends a statement, fusing it with the last one if both are blocks.
pub(crate) fn append(body: &mut Vec<Statement>, statement: Statement, graph: &mut Graph) {
    match (body.last_mut(), &statement) {
        (Some(Statement::Block(last)), Statement::Block(next)) => {
            if !last.absorb(next, graph) {
                body.push(statement);
            }
        }
        _ => body.push(statement),
    }
}
