//! What the passes share.

use super::remarks::{Fate, Remarks};
use crate::compiler::ir::{Block, Compound, Edges, Extent, Graph, Guard, Value};
use crate::compiler::{Level, Passes, Plan};

pub(crate) struct Optimiser {
    pub graph: Graph,
    pub(super) edges: Edges,
    pub(super) starts_at_zero: bool,
    pub(super) level: Level,
    pub(super) passes: Passes,
    /// Whether the interpreter can reach the head of a loop in a state that the IR never would: by
    /// meeting a wall, or by not taking a shortcut. OSR entries must then check the facts they use.
    pub may_diverge: bool,
    pub remarks: Option<Remarks>,
}

impl Optimiser {
    pub fn new(&Plan { width, edges, level, passes, explains, starts_at_zero, .. }: &Plan) -> Self {
        let (graph, remarks) = (Graph::new(width), explains.then(Remarks::default));
        Self {
            graph,
            edges,
            starts_at_zero,
            level,
            passes,
            may_diverge: edges != Edges::Open,
            remarks,
        }
    }

    /// Notes that `block` visits `extent` unless `when` is zero. Only at a hard edge can it matter
    /// whether it does.
    pub(super) fn may_visit(&self, block: &mut Block, when: Value, extent: Extent) {
        let when = if self.edges == Edges::Open { Value::ONE } else { when };
        block.add_guard(Guard { when, room: Value::ZERO, visits: Some(extent) }, &self.graph);
    }

    pub(super) fn remark(&mut self, compound: &Compound, fate: Fate) {
        if let (Some(remarks), Some(_)) = (&mut self.remarks, compound.after) {
            remarks.fates.insert(compound.bracket(), fate);
        }
    }

    /// Remarks on a compound that runs at most once, unless that is so because it was put in closed
    /// form.
    pub(super) fn remark_once(&mut self, compound: &Compound, fate: Fate) {
        let known =
            self.remarks.as_ref().and_then(|remarks| remarks.fates.get(&compound.bracket()));
        if known != Some(&Fate::ClosedForm) {
            self.remark(compound, fate);
        }
    }
}
