//! What became of each loop, and why, for the profiler to tell.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::abi::Code;
use crate::compiler::ir::{Compound, Primitive, Statement};
use crate::program::{OpIndex, Program, Region};

/// What a loop was compiled as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// Nothing: it is never entered.
    Removed,
    /// A store of zero.
    Clear,
    /// Multiples of its counter, added to other cells.
    Multiply,
    /// Products and sums that stand for nested loops.
    ClosedForm,
    /// A search for a zero.
    Scan,
    /// A branch, since it runs at most once.
    Branch,
    /// Arithmetic with no branch, since it runs at most once and is short.
    Select,
    /// A loop that skips its iterations until the first of its counters runs out, or that
    /// makes only the first of its round trips.
    Countdown,
    /// A loop that skips whole cycles of its iterations by dividing.
    Division,
    /// A loop that takes every iteration.
    Loop(Obstacle),
}

/// Why a loop is run one iteration at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Obstacle {
    /// The optimiser is off.
    NotOptimised,
    /// It overlaps another loop, or holds a label or a function.
    Unstructured,
    /// It has more ops than a region can, so its parts are compiled apart.
    Large,
    /// It holds a chain of tests, which is compiled as a jump table.
    Dispatches,
    /// It ran too little to be optimised.
    Cold,
    /// It calls, jumps, changes row or plane, or uses pointers whose distance is not fixed.
    Opaque,
    /// It reads or prints.
    InputOrOutput,
    /// It moves the pointer by the same distance each iteration, and does more than that.
    Strided,
    /// Where it leaves the pointer depends on the data.
    Wanders,
    /// It holds a loop that is itself run one iteration at a time.
    InnerLoop,
    /// It branches in a way that changes from iteration to iteration.
    Branches,
    /// Its cell does not change by the same odd number each iteration.
    Counter,
    /// What it adds up is no polynomial of its counter.
    NotLinear,
}

#[derive(Default)]
pub(crate) struct Remarks {
    pub(super) fates: FxHashMap<OpIndex, Fate>,
    /// The ops at which chains dispatch.
    dispatches: BTreeSet<OpIndex>,
}

impl Remarks {
    /// The fate of every loop that opens in a region, in order, given the `body` that it came to.
    pub fn complete(
        mut self,
        program: &Program,
        region: &Region,
        body: &[Statement],
    ) -> Vec<(OpIndex, Fate)> {
        self.survey(body);
        let loops =
            region.segments().flatten().filter(|&at| program.packed()[at].code == Code::LOOP);
        let fate = |at: OpIndex| {
            let end = program.link(at);
            let is_whole = region.segments().any(|it| it.contains(&at) && it.contains(&end));
            match self.fates.get(&at).copied() {
                None | Some(Fate::Loop(Obstacle::Unstructured)) if !is_whole => {
                    Fate::Loop(Obstacle::Large)
                }
                Some(Fate::Loop(Obstacle::Unstructured))
                    if self.dispatches.range(at..=end).next().is_some() =>
                {
                    Fate::Loop(Obstacle::Dispatches)
                }
                fate => fate.unwrap_or(Fate::Removed),
            }
        };
        loops.map(|at| (at, fate(at))).collect()
    }

    fn survey(&mut self, body: &[Statement]) {
        for statement in body {
            match statement {
                Statement::Loop(compound) => {
                    self.fates.entry(compound.bracket()).or_insert(Fate::Loop(obstacle(compound)));
                    self.survey(&compound.body);
                }
                Statement::If(compound) => self.survey(&compound.body),
                Statement::Scan(scan) => {
                    _ = self.fates.insert(scan.iteration.start.op - 1, Fate::Scan)
                }
                Statement::Primitive(at, Primitive::Label) if at.op > 0 => {
                    self.fates.insert(at.op - 1, Fate::Loop(Obstacle::Unstructured));
                }
                Statement::Dispatch { at, .. } => _ = self.dispatches.insert(at.op),
                _ => {}
            }
        }
    }
}

fn obstacle(compound: &Compound) -> Obstacle {
    let effects = &compound.effects;
    let counts = |block: &crate::compiler::ir::Block| {
        let after = compound.test.as_variable().map(|tested| block.get(tested));
        after.is_some_and(|after| after.base == compound.test.base && after.constant % 2 == 1)
    };
    match (effects.shift, &compound.body[..]) {
        _ if effects.is_opaque => Obstacle::Opaque,
        _ if effects.has_io => Obstacle::InputOrOutput,
        (None, _) => Obstacle::Wanders,
        _ if !effects.is_balanced() => Obstacle::Strided,
        _ if effects.height > 0 => Obstacle::InnerLoop,
        (_, [Statement::Block(block)]) if counts(block) => Obstacle::NotLinear,
        (_, [] | [Statement::Block(_)]) => Obstacle::Counter,
        _ => Obstacle::Branches,
    }
}
