//! Which loops and functions each op stands in. They may overlap, as Rainbow's loops do.

use std::num::NonZero;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::abi::Code;
use crate::program::{OpIndex, Program};

/// A scope is known by the op that opens it: a `LOOP` or a `FUNCTION`.
#[derive(Debug)]
pub(super) struct Scopes {
    program: Program,
    /// For each op, the last scope to open before it that has not yet closed; plus one, to keep it small.
    around: Vec<Option<NonZero<OpIndex>>>,
    /// Whether functions can return from anywhere. A body with no end then says nothing of which ops
    /// are its function's.
    has_leave: bool,
}

impl Scopes {
    pub fn new(program: &Program) -> Self {
        let has_leave = program.has_calls() && program.has(Code::LEAVE);
        let mut scopes = Self {
            program: program.clone(),
            around: Vec::with_capacity(program.op_count()),
            has_leave,
        };
        let mut open = Vec::<(OpIndex, OpIndex)>::new();
        for op in 0..program.end() {
            while open.pop_if(|&mut (_, end)| end < op).is_some() {}
            scopes.around.push(open.last().and_then(|&(scope, _)| NonZero::new(scope + 1)));
            if scopes.opens(op) {
                open.push((op, *scopes.extent(op).end()));
            }
        }
        scopes
    }

    pub fn opens(&self, op: OpIndex) -> bool {
        let has_end = || self.program.link(op) < self.program.end();
        self.program.opens_loop(op)
            || self.program.packed()[op].code == Code::FUNCTION && (has_end() || !self.has_leave)
    }

    /// A scope's ops, with those that open and close it.
    pub fn extent(&self, scope: OpIndex) -> RangeInclusive<OpIndex> {
        let last = self.program.end() - 1;
        scope..=self.program.link(scope).min(last)
    }

    /// The innermost scope that holds an op, other than one that the op itself opens.
    pub fn around(&self, op: OpIndex) -> Option<OpIndex> {
        Some((*self.around.get(op as usize)?)?.get() - 1)
    }

    /// The innermost scope that holds an op.
    pub fn innermost(&self, op: OpIndex) -> Option<OpIndex> {
        if self.opens(op) { Some(op) } else { self.around(op) }
    }

    /// Makes a scope stand alone, as if there were none around it.
    pub fn detach(&mut self, scope: OpIndex) {
        self.around[scope as usize] = None;
    }

    /// For each scope that holds any of these ops, the sum of their weights; in one pass, however
    /// deeply scopes nest.
    pub fn sums(&self, weights: impl Iterator<Item = (OpIndex, u64)>) -> FxHashMap<OpIndex, u64> {
        // An op counts only under its outermost scope, which is what a detached one stands apart by.
        let (mut outermost, mut sorted, mut new) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (op, weight) in weights {
            let mut scope = self.innermost(op);
            while let Some(unknown) = scope.filter(|it| !outermost.contains_key(it)) {
                new.push(unknown);
                scope = self.around(unknown);
            }
            let known = scope.map(|scope| outermost[&scope]);
            let Some(group) = known.or(new.last().copied()) else { continue };
            outermost.extend(new.drain(..).map(|scope| (scope, group)));
            sorted.push(((group, op), weight));
        }
        sorted.sort_unstable();
        (1..sorted.len()).for_each(|at| sorted[at].1 += sorted[at - 1].1);
        let before =
            |key| sorted[..sorted.partition_point(|it| it.0 < key)].last().map_or(0, |it| it.1);
        let sum =
            |scope, group| before((group, self.extent(scope).end() + 1)) - before((group, scope));
        outermost.into_iter().map(|(scope, group)| (scope, sum(scope, group))).collect()
    }

    /// `scope` and those around it that hold `op`, innermost first.
    pub fn outwards(&self, scope: Option<OpIndex>, op: OpIndex) -> impl Iterator<Item = OpIndex> {
        std::iter::successors(scope, |&scope| self.around(scope))
            .filter(move |&scope| self.extent(scope).contains(&op))
    }
}
