//! Replaces a short branch by arithmetic, which cannot be mispredicted and fuses with its neighbours.
//!
//! `[>+<[-]]` becomes `[0] = 0; [1] = [1] + ([0] != 0)`.

use super::Optimiser;
use crate::compiler::ir::{Block, Hazard, Node, Region, Statement, Value};

/// The most choices between two computed values that are cheaper than a branch.
const MOST_CHOICES: usize = 3;
/// The most weight that is worth computing when the branch would not have been taken.
const MOST_WEIGHT: u32 = 32;

pub(super) fn flatten(region: &Region, optimiser: &mut Optimiser) -> Option<Block> {
    let ([Statement::Block(taken)], Some(_)) = (&region.body[..], region.after) else {
        return None;
    };
    if !taken.prints.is_empty() || taken.weight() > MOST_WEIGHT {
        return None;
    }
    let mut block = Block::new(region.start());
    optimiser.may_visit(&mut block, region.test, taken.extent);
    let (graph, mut choices) = (&mut optimiser.graph, 0);
    for &(variable, value) in &taken.stores {
        let chosen = graph.select(region.test, value, variable.into());
        choices += usize::from(matches!(graph.node(chosen.base), Some(Node::Select(..))));
        block.set(variable, chosen, graph);
    }
    for hazard in &taken.hazards {
        let when = graph.select(region.test, hazard.when, Value::ZERO);
        block.risk(Hazard { when, ..*hazard }, graph);
    }
    if !taken.charges.is_empty() {
        block.charge_repeats(taken, graph.select(region.test, Value::ONE, Value::ZERO), graph);
    }
    (choices <= MOST_CHOICES && block.is_within_limits(graph)).then_some(block)
}
