//! Faster ways to take a loop's turns, which late passes put beside its body.

use smallvec::SmallVec;

use super::{Block, Statement, Value, Variable};

#[derive(Clone, Debug)]
pub(crate) enum Turns {
    Relay(Box<Relay>),
    Paths(Paths),
}

/// The turns of a walk, of which each hands values on to the next.
///
/// Between turns memory is out of date, so a later turn never leaves compiled code. If anything is
/// in its way, what is owed is stored, and the turn is taken as a first one.
#[derive(Clone, Debug)]
pub(crate) struct Relay {
    pub first: Block,
    pub later: Block,
    pub stride: i32,
    /// The loop's test, after either kind of turn and its shift.
    pub test: Value,
    /// How many temporaries the turns hand on, in registers.
    pub held: u8,
    /// The stores that have been put off then: of a constant, a temporary, or the variable itself
    /// plus a constant.
    pub owed: SmallVec<[(Variable, Value); 2]>,
}

impl Relay {
    /// The most bytes that a search goes on by between two checks.
    pub const LEAP: i32 = 64;

    /// If later turns do nothing but move: the cell that they test, and the number that ends them.
    pub fn sought(&self) -> Option<(i32, u32)> {
        let super::Base::Load(Variable::Cell(offset)) = self.test.base else { return None };
        let Block { stores, prints, hazards, charges, .. } = &self.later;
        let is_idle =
            stores.is_empty() && prints.is_empty() && hazards.is_empty() && charges.is_empty();
        is_idle.then_some((offset, self.test.constant.wrapping_neg()))
    }
}

/// The ways that a loop's turns mostly go, told apart by tests of the state before the turn.
#[derive(Clone, Debug)]
pub(crate) enum Paths {
    /// `usual` if `test` is not zero, else `other`.
    Fork {
        test: Value,
        usual: Box<Paths>,
        other: Box<Paths>,
    },
    Turn(Box<Turn>),
    /// The turn is left to the loop's body.
    Rare,
}

/// A whole turn, with no branch in it.
#[derive(Clone, Debug)]
pub(crate) struct Turn {
    pub block: Block,
    /// The last mark that it makes in each direction.
    pub marks: Vec<Statement>,
    pub shift: i32,
    /// The loop's test afterwards, or a constant if that is known.
    pub test: Value,
}

impl Paths {
    pub(super) fn turns(&mut self) -> Vec<&mut Turn> {
        match self {
            Self::Fork { usual, other, .. } => {
                usual.turns().into_iter().chain(other.turns()).collect()
            }
            Self::Turn(turn) => vec![turn],
            Self::Rare => Vec::new(),
        }
    }
}
