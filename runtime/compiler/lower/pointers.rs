//! Finds which of a machine's pointers keep a fixed distance from one another.
//!
//! A cell under a pointer that is tied to the one in focus is then just a cell at an offset, and
//! the optimiser sees it as it sees any other.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::abi::{Code, Op};
use crate::compiler::ir::Offset;
use crate::program::{OpIndex, Program, ends_run, index};

/// A pointer further than this from its leader is untied, so that any two that are tied are within
/// an offset of each other.
const FURTHEST: i64 = Offset::MOST_COLUMNS as i64 / 2;

/// For each pointer, the lowest-numbered one that it is tied to, and its distance from that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ties(SmallVec<[(u8, i32); 10]>);

impl Ties {
    pub fn none(pointers: u32) -> Self {
        Self((0..pointers as u8).map(|pointer| (pointer, 0)).collect())
    }

    /// How far `pointer` is to the right of `from`.
    #[inline]
    pub fn distance(&self, pointer: u8, from: u8) -> Option<i32> {
        let (to, from) = (self.0[usize::from(pointer)], self.0[usize::from(from)]);
        (to.0 == from.0).then(|| to.1 - from.1)
    }

    /// Follows a `MOVE` op.
    pub fn follow(&mut self, op: &Op) {
        let (pointer, from) = (usize::from(index(op.target)), self.0[usize::from(index(op.left))]);
        let distance = i64::from(from.1) + i64::from(op.value) * i64::from(op.repeat);
        let is_near = distance.abs() <= FURTHEST;
        self.0[pointer] = if is_near { (from.0, distance as i32) } else { (u8::MAX, 0) };
        *self = self.meet(self);
    }

    /// The ties that hold in both.
    fn meet(&self, other: &Self) -> Self {
        let tie = |pointer: u8| {
            let shared = |leader| {
                let distance = self.distance(pointer, leader)?;
                let holds = other.distance(pointer, leader) == Some(distance);
                (holds && i64::from(distance).abs() <= FURTHEST).then_some((leader, distance))
            };
            (0..pointer).find_map(shared).unwrap_or((pointer, 0))
        };
        let mut ties = Self((0..self.0.len() as u8).map(tie).collect());
        // Where a group has split for being too wide, its members' leaders must still lead.
        for pointer in 0..ties.0.len() {
            let leader = ties.0[pointer].0;
            if ties.0[usize::from(leader)].0 != leader {
                ties.0[pointer] = (pointer as u8, 0);
            }
        }
        ties
    }
}

/// The ties at the start, and just after each op that control can arrive after by a jump.
///
/// An op that cannot be reached has none.
pub(super) fn analyse(program: &Program) -> FxHashMap<OpIndex, Ties> {
    let ops = program.packed();
    let indices = |code| (0..ops.end()).filter(move |&op| ops[op].code == code);
    // Two made-up points keep the edges few: one for calls through slots, one for their returns.
    let (slot_call, slot_return) = (OpIndex::MAX, OpIndex::MAX - 1);
    let mut successors = FxHashMap::<OpIndex, Vec<OpIndex>>::default();
    for op in indices(Code::SET_SLOT) {
        let function = ops.link(op);
        successors.entry(slot_call).or_default().push(function + 1);
        successors.entry(function).or_default().push(slot_return);
    }
    for op in indices(Code::CALL) {
        successors.entry(ops.link(op)).or_default().push(op + 1);
    }
    successors.insert(slot_return, indices(Code::CALL_SLOT).map(|op| op + 1).collect());

    let together = Ties(smallvec::smallvec![(0, 0); program.machine().pointers as usize]);
    let mut flow = Flow::default();
    flow.arrive(0, &together);
    while let Some(start) = flow.pending.pop_first() {
        let mut ties = flow.ties[&start].clone();
        let after = |point| successors.get(&point).into_iter().flatten().copied();
        if start >= slot_return {
            after(start).for_each(|next| flow.arrive(next, &ties));
            continue;
        }
        for (at, op) in (start..).zip(ops.from(start)) {
            let link = ops.link(at);
            match op.code {
                Code::MOVE => ties.follow(op),
                Code::HALT => break,
                Code::CALL_SLOT => flow.arrive(slot_call, &ties),
                Code::RETURN => after(link).for_each(|next| flow.arrive(next, &ties)),
                Code::LABEL | Code::FUNCTION => {}
                _ if ends_run(op) => flow.arrive(link + 1, &ties),
                _ => {}
            }
            if ends_run(op) {
                if !matches!(op.code, Code::JUMP | Code::CALL) {
                    flow.arrive(at + 1, &ties);
                }
                break;
            }
        }
    }
    flow.ties
}

#[derive(Default)]
struct Flow {
    ties: FxHashMap<OpIndex, Ties>,
    pending: std::collections::BTreeSet<OpIndex>,
}

impl Flow {
    fn arrive(&mut self, at: OpIndex, ties: &Ties) {
        let known = self.ties.get(&at);
        let met = known.map_or_else(|| ties.clone(), |known| known.meet(ties));
        if known != Some(&met) {
            self.ties.insert(at, met);
            self.pending.insert(at);
        }
    }
}
