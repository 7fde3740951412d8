//! Replaces a loop that counts its own cell down by what it adds up to.
//!
//! `[->+++<]` becomes `[0] = 0; [1] = 3 * [0] + [1]`. Inner loops have been replaced already, so a
//! nest of them becomes products. Where a turn leaves temporaries in a fixed state, the first turn
//! is run as it is, and the rest are summed from there.

use super::recurrence::Recurrence;
use super::{Fate, Optimiser};
use crate::compiler::Level;
use crate::compiler::ir::{self, Block, Graph, Region, Statement, Value};

/// Appends to `body` what `region` adds up to, if that can be found.
pub(super) fn replace(
    region: &Region,
    body: &mut Vec<Statement>,
    optimiser: &mut Optimiser,
) -> bool {
    let [Statement::Block(turn)] = &region.body[..] else { return false };
    if let Some(clear) = clear(region, turn, &optimiser.graph) {
        optimiser.remark(region, Fate::Clear);
        ir::append(body, Statement::Block(clear), &mut optimiser.graph);
        return true;
    }
    let Some((recurrence, total)) = solve(region, turn, optimiser) else { return false };
    let Some(warm_up) = turns_to_settle(&recurrence, turn, &mut optimiser.graph) else {
        return false;
    };
    let fate = match (recurrence.is_plain(), turn.stores.len()) {
        (true, 1) => Fate::Clear,
        (true, _) => Fate::Multiply,
        (false, _) if optimiser.level < Level::O2 => return false,
        (false, _) => Fate::ClosedForm,
    };
    optimiser.remark(region, fate);
    add_peeled(region, turn, warm_up, total, body, optimiser);
    true
}

/// `[-]`, which is so common that it is worth knowing at sight.
fn clear(region: &Region, turn: &Block, graph: &Graph) -> Option<Block> {
    let [(variable, next)] = turn.stores[..] else { return None };
    let mut clear = Block::new(region.start());
    let counts = Value::from(variable) == region.test
        && next.base == region.test.base
        && next.constant % 2 == 1;
    let does_no_more =
        turn.extent == clear.extent && turn.values().count() == 1 && turn.charges.is_empty();
    clear.set(variable, Value::ZERO, graph);
    (counts && does_no_more).then_some(clear)
}

fn solve(region: &Region, turn: &Block, optimiser: &mut Optimiser) -> Option<(Recurrence, Block)> {
    let recurrence = Recurrence::of(turn, &mut optimiser.graph)?;
    let turns = recurrence.turns_until_zero(region.test, &mut optimiser.graph)?;
    let mut total = recurrence.repeat(turn, turns, optimiser)?;
    total.start = region.start();
    Some((recurrence, total))
}

/// How many turns it takes, from any state, for the ties to hold.
fn turns_to_settle(recurrence: &Recurrence, turn: &Block, graph: &mut Graph) -> Option<usize> {
    let mut state = Block::new(turn.start);
    for turns in 0..=2 {
        let mut holds = |&(variable, value): &(_, _)| {
            state.get(variable) == graph.substitute(value, &mut |it| state.get(it))
        };
        if recurrence.ties.iter().all(&mut holds) {
            return Some(turns);
        }
        state.absorb(turn, graph).then_some(())?;
    }
    None
}

/// Appends `if test { turn; if test { turn; … total } }`, with `warm_up` turns.
fn add_peeled(
    region: &Region,
    turn: &Block,
    warm_up: usize,
    total: Block,
    body: &mut Vec<Statement>,
    optimiser: &mut Optimiser,
) {
    if warm_up == 0 {
        return ir::append(body, Statement::Block(total), &mut optimiser.graph);
    }
    let mut inner = vec![Statement::Block(turn.clone())];
    add_peeled(region, turn, warm_up - 1, total, &mut inner, optimiser);
    optimiser.add_if(Region::new(region.test, inner, region.head, region.after), body);
}
