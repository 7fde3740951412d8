//! What became of each loop, and why, for the profiler to tell.

use rustc_hash::FxHashMap;

use super::Optimiser;
use crate::abi::Code;
use crate::compiler::ir::{Region, Statement};
use crate::program::{OpIndex, Program};

/// What a loop was compiled as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// A loop that skips its turns until the first of its counters runs out.
    Countdown,
    /// A loop that skips whole cycles of its turns by dividing.
    Division,
    /// A loop, turn by turn.
    Loop(Obstacle),
}

/// Why a loop is run turn by turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The optimiser is off.
    NotOptimised,
    /// It overlaps another loop, holds a label or a function, or is very deeply nested.
    Unstructured,
    /// It calls, jumps, changes row or plane, or uses pointers whose distance is not fixed.
    Opaque,
    /// It reads or prints.
    InputOrOutput,
    /// It moves the pointer by the same distance each turn, and does more than that.
    Walks,
    /// Where it leaves the pointer depends on the data.
    Wanders,
    /// It holds a loop that is itself run turn by turn.
    InnerLoop,
    /// It branches in a way that changes from turn to turn.
    Branches,
    /// Its cell does not change by the same odd number each turn.
    Counter,
    /// What it adds up is no polynomial of its counter.
    NotLinear,
}

#[derive(Default)]
pub(super) struct Remarks(FxHashMap<OpIndex, Fate>);

impl Optimiser {
    pub(super) fn remark(&mut self, region: &Region, fate: Fate) {
        if let (Some(remarks), Some(_)) = (&mut self.remarks, region.after) {
            remarks.0.insert(region.bracket(), fate);
        }
    }

    /// Remarks on a region that runs at most once, unless that is so because it was summarised.
    pub(super) fn remark_once(&mut self, region: &Region, fate: Fate) {
        let known = self.remarks.as_ref().and_then(|remarks| remarks.0.get(&region.bracket()));
        if known != Some(&Fate::ClosedForm) {
            self.remark(region, fate);
        }
    }
}

impl Remarks {
    /// The fate of every loop of `program`, in order, given the `body` that it came to.
    pub fn complete(mut self, program: &Program, body: &[Statement]) -> Vec<(OpIndex, Fate)> {
        self.survey(body);
        let loops = (0..).zip(program.ops()).filter(|(_, op)| op.code == Code::LOOP);
        loops.map(|(at, _)| (at, self.0.get(&at).copied().unwrap_or(Fate::Removed))).collect()
    }

    fn survey(&mut self, body: &[Statement]) {
        for statement in body {
            match statement {
                Statement::Loop(region) => {
                    self.0.entry(region.bracket()).or_insert(Fate::Loop(obstacle(region)));
                    self.survey(&region.body);
                }
                Statement::If(region) => self.survey(&region.body),
                Statement::Scan(scan) => _ = self.0.insert(scan.turn.start.op - 1, Fate::Scan),
                Statement::Label(at) => {
                    self.0.insert(at.op - 1, Fate::Loop(Obstacle::Unstructured));
                }
                _ => {}
            }
        }
    }
}

fn obstacle(region: &Region) -> Obstacle {
    let effects = &region.effects;
    let counts = |block: &crate::compiler::ir::Block| {
        let after = region.test.as_variable().map(|tested| block.get(tested));
        after.is_some_and(|after| after.base == region.test.base && after.constant % 2 == 1)
    };
    match (effects.shift, &region.body[..]) {
        _ if effects.is_opaque => Obstacle::Opaque,
        _ if effects.has_io => Obstacle::InputOrOutput,
        (None, _) => Obstacle::Wanders,
        (Some(shift), _) if shift != 0 => Obstacle::Walks,
        _ if effects.height > 0 => Obstacle::InnerLoop,
        (_, [Statement::Block(block)]) if counts(block) => Obstacle::NotLinear,
        (_, [] | [Statement::Block(_)]) => Obstacle::Counter,
        _ => Obstacle::Branches,
    }
}
