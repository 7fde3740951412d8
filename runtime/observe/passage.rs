//! What stepping over a loop, or out of one, has to get through.

use std::ops::Range;

use super::State;
use crate::abi::Code;
use crate::program::{OpIndex, is_call};

/// One run through a loop, in one call of its function. See [`Session::go_through`](super::Session).
#[derive(Clone, Debug)]
pub struct Passage {
    ops: Range<OpIndex>,
    depth: usize,
}

impl Passage {
    /// Through the loop that the next command opens, if it opens one.
    pub fn ahead(state: State) -> Option<Self> {
        let op = state.0.program.packed().get(state.0.next)?;
        (op.code == Code::LOOP).then(|| Self::of(state.0.next, state))
    }

    /// Through the rest of the innermost loop that the next command is in, within its function.
    pub fn around(state: State) -> Option<Self> {
        let (program, next) = (state.0.program, state.0.next);
        let encloses =
            |&op: &OpIndex| program.packed()[op].code == Code::LOOP && program.link(op) >= next;
        (state.0.calls.newest().body.start..next).rfind(encloses).map(|open| Self::of(open, state))
    }

    /// Through the call that the next command makes, if it makes one.
    pub fn over_call(state: State) -> Option<Self> {
        let next = state.0.next;
        state.0.program.packed().get(next).filter(|op| is_call(op))?;
        Some(Self { ops: next..next + 1, depth: state.depth() })
    }

    /// Through the rest of the newest call, if there is one.
    pub fn out_of_call(state: State) -> Option<Self> {
        let (depth, end) = (state.depth().checked_sub(1)?, state.0.calls.newest().return_to);
        Some(Self { ops: end - 1..end, depth })
    }

    fn of(open: OpIndex, state: State) -> Self {
        Self { ops: open..state.0.program.link(open) + 1, depth: state.depth() }
    }

    /// The op after the loop.
    pub(super) fn exit(&self) -> OpIndex {
        self.ops.end
    }

    pub(super) fn is_over(&self, state: State) -> bool {
        state.depth() < self.depth
            || state.depth() == self.depth && !self.ops.contains(&state.0.next)
    }
}
