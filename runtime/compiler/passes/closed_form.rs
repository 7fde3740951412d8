//! Replaces a loop that counts its own cell down by what it adds up to.
//!
//! `[->+++<]` becomes `[0] = 0; [1] = 3 * [0] + [1]`. Inner loops have been replaced already, so a
//! nest of them becomes products. Where an iteration leaves temporaries in a fixed state, the first
//! iteration is run as it is, and the rest are summed from there.

use super::{Fate, Optimiser, if_conversion};
use crate::compiler::Level;
use crate::compiler::ir::{self, Block, Compound, Graph, Recurrence, Statement, Value};

/// Appends to `body` what `compound` adds up to, if that can be found.
pub(super) fn replace(
    compound: &Compound,
    body: &mut Vec<Statement>,
    optimiser: &mut Optimiser,
) -> bool {
    let [Statement::Block(iteration)] = &compound.body[..] else { return false };
    if let Some(clear) = clear(compound, iteration, &optimiser.graph) {
        optimiser.remark(compound, Fate::Clear);
        ir::append(body, Statement::Block(clear), &mut optimiser.graph);
        return true;
    }
    let Some((recurrence, total)) = solve(compound, iteration, optimiser) else { return false };
    let Some(warm_up) = iterations_to_settle(&recurrence, iteration, &mut optimiser.graph) else {
        return false;
    };
    let fate = match (recurrence.is_plain(), iteration.stores.len()) {
        (true, 1) => Fate::Clear,
        (true, _) => Fate::Multiply,
        (false, _) if optimiser.plan.level < Level::O2 => return false,
        (false, _) => Fate::ClosedForm,
    };
    optimiser.remark(compound, fate);
    add_peeled(compound, iteration, warm_up, total, body, optimiser);
    true
}

/// `[-]`, which is so common that it is worth knowing at sight.
fn clear(compound: &Compound, iteration: &Block, graph: &Graph) -> Option<Block> {
    let [(variable, next)] = iteration.stores[..] else { return None };
    let mut clear = Block::new(compound.start());
    let counts = Value::from(variable) == compound.test
        && next.base == compound.test.base
        && next.constant % 2 == 1;
    let does_no_more = iteration.extent == clear.extent
        && iteration.values().count() == 1
        && iteration.costs.is_empty();
    clear.set(variable, Value::ZERO, graph);
    (counts && does_no_more).then_some(clear)
}

fn solve(
    compound: &Compound,
    iteration: &Block,
    optimiser: &mut Optimiser,
) -> Option<(Recurrence, Block)> {
    let recurrence = Recurrence::of(iteration, &mut optimiser.graph)?;
    let iterations = recurrence.iterations_until_zero(compound.test, &mut optimiser.graph)?;
    // A cost that may wrap is left to acceleration, which can stop short of that.
    recurrence.room_for_costs(iteration, &mut optimiser.graph).is_empty().then_some(())?;
    let mut total =
        recurrence.repeat(iteration, iterations, optimiser.plan.edges, &mut optimiser.graph)?;
    total.start = compound.start();
    Some((recurrence, total))
}

/// How many iterations it takes, from any state, for the ties to hold.
fn iterations_to_settle(
    recurrence: &Recurrence,
    iteration: &Block,
    graph: &mut Graph,
) -> Option<usize> {
    let mut state = Block::new(iteration.start);
    for iterations in 0..=2 {
        let mut holds = |&(variable, value): &(_, _)| {
            state.get(variable) == graph.substitute(value, &mut |it| state.get(it))
        };
        if recurrence.ties.iter().all(&mut holds) {
            return Some(iterations);
        }
        state.absorb(iteration, graph).then_some(())?;
    }
    None
}

/// Appends `if test { iteration; if test { iteration; … total } }`, with `warm_up` iterations.
fn add_peeled(
    compound: &Compound,
    iteration: &Block,
    warm_up: usize,
    total: Block,
    body: &mut Vec<Statement>,
    optimiser: &mut Optimiser,
) {
    if warm_up == 0 {
        return ir::append(body, Statement::Block(total), &mut optimiser.graph);
    }
    let mut inner = vec![Statement::Block(iteration.clone())];
    add_peeled(compound, iteration, warm_up - 1, total, &mut inner, optimiser);
    let peeled = Compound::new(compound.test, inner, compound.head, compound.after);
    if_conversion::add_if(peeled, body, optimiser);
}
