//! The intermediate representation: a tree of statements over a graph of values.
//!
//! Straight-line code is one [`Block`], which assigns to many variables at once. Cells are named by
//! their offset from *the pointer*, a base that moves only where a loop needs it to.
//!
//! Every statement that can leave compiled code has a [`Position`]. There the state is exactly what
//! the interpreter's would be, and each pass keeps it so. That is what makes hand-over free.

mod algebra;
mod block;
mod display;
mod effects;
mod extent;
mod ranges;
mod turns;
mod value;

pub(crate) use algebra::inverse;
pub(crate) use block::{Block, Charge, Hazard, Meter};
pub(crate) use display::display;
pub(crate) use effects::{Effects, Write};
pub(crate) use extent::{Displacement, Extent, is_near};
pub(crate) use turns::{Paths, Relay, Turn, Turns};
pub(crate) use value::{Base, Graph, Node, Operator, Substitution, Value, Variable};

use crate::abi::Shape;
use crate::compiler::Snapshot;
use crate::program::OpIndex;

/// A program, from lowering to code generation.
pub(crate) struct Unit {
    pub graph: Graph,
    pub shape: Shape,
    pub start: Position,
    pub body: Vec<Statement>,
    /// The furthest that the code strays from where the pointer was last checked, in cells.
    pub reach: u64,
    /// All the offsets that it uses.
    pub span: Extent,
    /// Whether some loop has [`Paths`].
    pub has_paths: bool,
    /// The states of a run that shortcuts were learnt from.
    pub witnesses: Vec<Snapshot>,
}

/// A point in the source program, and how to recover the pointers there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    /// The op that is next.
    pub op: OpIndex,
    /// Which of the machine's pointers is in focus. The others are in the context.
    pub focus: u8,
    /// The offset of the cell that it is on.
    pub offset: i32,
    /// Whether that op is a bracket whose step has been counted, so that only its test is left.
    pub is_paid: bool,
}

/// A statement that stands for one op follows the block that charges for that op.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Block(Block),
    /// Moves the pointer by an offset, which keeps it on its plane.
    Shift(i32),
    Loop(Box<Region>),
    If(Box<Region>),
    Scan(Box<Scan>),
    /// Remembers a cell as the start of a trail of cells that are not zero, for a scan to jump to.
    Mark {
        offset: i32,
        rightwards: bool,
    },
    /// `polls` says that the right side must be checked even if the pointer cannot be near it.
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
    HandOver(Position),
    /// Moves the pointer to another row or plane of a grid, in code that is not flat.
    Travel {
        at: Position,
        to: Destination,
    },

    /// Puts a pointer that is not in focus on a cell.
    Point {
        pointer: u8,
        offset: i32,
    },
    /// Puts a pointer that is not in focus at a distance from another such.
    Aim {
        at: Position,
        pointer: u8,
        from: u8,
        distance: i32,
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

    /// Where jumps, calls and returns to an op arrive. Nothing is known here.
    Label(Position),
    /// Goes to just after op `past` unless `test` is zero, first dropping frames if it `unwinds`.
    Goto {
        test: Value,
        past: OpIndex,
        unwinds: bool,
    },
    Call {
        at: Position,
        callee: Callee,
    },
    Return {
        function: OpIndex,
    },
    SetSlot {
        slot: u8,
        function: OpIndex,
    },
}

/// Statements that run while, or if, a value is not zero.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// For a loop, always the plain value of a variable.
    pub test: Value,
    pub body: Vec<Statement>,
    /// Where the body starts.
    pub head: Position,
    /// The op after the closing bracket; nothing for a guard that the optimiser made up.
    pub after: Option<OpIndex>,
    pub effects: Effects,
    pub turns: Option<Box<Turns>>,
    /// Whether the first test is known to pass.
    pub is_entered: bool,
    /// What a loop's code relies on at its head, and what the interpreter can make untrue. The interpreter
    /// checks both before it hands back there.
    pub assumes: Vec<(Variable, u32)>,
    pub inside: Extent,
    /// The checks before each turn, after the last turn if there was one, and after the region.
    pub head_check: Sides,
    pub exit_check: Sides,
    pub end_check: Sides,
}

/// The ends of the line to check, so that the host can widen it before the pointer gets there.
///
/// A check of the right end is also a poll: it fails when the ticker has been by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sides {
    pub left: bool,
    pub right: bool,
}

impl Sides {
    pub const NONE: Self = Self { left: false, right: false };
    pub const BOTH: Self = Self { left: true, right: true };
}

impl Region {
    pub fn new(test: Value, body: Vec<Statement>, head: Position, after: Option<OpIndex>) -> Self {
        Self {
            test,
            body,
            head,
            after,
            effects: Effects::default(),
            turns: None,
            is_entered: false,
            assumes: Vec::new(),
            inside: Extent::at(head.offset),
            head_check: Sides::NONE,
            exit_check: Sides::NONE,
            end_check: Sides::NONE,
        }
    }

    /// The turns at the ends of its paths, if it has any.
    pub fn straight_turns(&mut self) -> Vec<&mut Turn> {
        match self.turns.as_deref_mut() {
            Some(Turns::Paths(paths)) => paths.turns(),
            _ => Vec::new(),
        }
    }

    /// The opening bracket.
    pub fn bracket(&self) -> OpIndex {
        self.head.op - 1
    }

    /// Where a block that stands for the whole region starts.
    pub fn start(&self) -> Position {
        Position { op: self.bracket(), is_paid: true, ..self.head }
    }

    /// Where the statement after the region starts.
    pub fn end(&self) -> Option<Position> {
        self.after.map(|op| Position { op, ..self.head })
    }
}

/// A loop that only moves the pointer, until it finds a zero at `offset`.
#[derive(Clone, Debug)]
pub(crate) struct Scan {
    pub offset: i32,
    pub stride: i32,
    /// One turn, which has no stores.
    pub turn: Block,
    /// After how many cells it is on the trail that runs the other way, and may jump to its start.
    pub jumps_after: Option<u8>,
    pub end: Position,
    /// The checks after a scan that may have taken more than [`Scan::SHORT`] turns, and after any.
    pub far_check: Sides,
    pub end_check: Sides,
}

impl Scan {
    pub const SHORT: u8 = 16;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    RowsDown(i32),
    PlanesOn(u8),
    Plane(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    Function(OpIndex),
    Slot(u8),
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
