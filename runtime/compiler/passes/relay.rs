//! Lets each turn of a walk hand the next what it wrote, and puts off the stores that it would undo.
//!
//! A turn of `[>[->>+<<]<<<]` is `[1] = 0; [3] = [1] + [3]; shift -2`. From the second turn on, cell 3
//! is the one that was just cleared, so those turns are `[3] = [1]`, and the zero is stored once, at
//! the end. Of `[->+]` nothing is left but a search for -1.

use smallvec::SmallVec;

use crate::compiler::ir::{Block, Graph, Region, Relay, Statement, Turns, Value, Variable};

/// The heaviest turn that is worth having twice.
const MOST_WEIGHT: u32 = 160;

pub(super) fn add_relays(body: &mut [Statement], graph: &mut Graph) {
    for statement in body {
        match statement {
            Statement::If(region) => add_relays(&mut region.body, graph),
            Statement::Loop(region) => match relay(region, graph) {
                Some(relay) => region.turns = Some(Turns::Relay(relay.into()).into()),
                None => add_relays(&mut region.body, graph),
            },
            _ => {}
        }
    }
}

/// A value that one turn writes, and that the next has a use for.
struct Baton {
    written: Variable,
    /// The next turn's name for the same variable.
    received: Variable,
    /// Where the next turn finds the value.
    found: Value,
    /// Whether the next turn writes the variable again, so that memory need not get this value.
    is_put_off: bool,
}

fn relay(region: &Region, graph: &mut Graph) -> Option<Relay> {
    let [Statement::Block(turn), Statement::Shift(stride)] = &region.body[..] else { return None };
    let (batons, held) = batons(turn, *stride, graph);
    if batons.is_empty() || turn.weight() > MOST_WEIGHT {
        return None;
    }
    let mut receive = |variable: Variable| {
        batons.iter().find(|it| it.received == variable).map_or(variable.into(), |it| it.found)
    };
    let later = turn.substitute(0, &mut receive, graph).with_inside(turn.inside);
    let test = graph.substitute(region.test, &mut receive);
    let [first, later] = [turn.clone(), later].map(|block| hand_on(block, &batons, graph));
    let owed = batons.iter().filter(|it| it.is_put_off).map(|it| (it.received, it.found)).collect();
    Some(Relay { first, later, stride: *stride, test, held, owed })
}

/// What a turn hands on, and how many temporaries that takes.
fn batons(turn: &Block, stride: i32, graph: &Graph) -> (SmallVec<[Baton; 4]>, u8) {
    let is_written = |variable| turn.stores.iter().any(|store| store.0 == variable);
    let (mut batons, mut held) = (SmallVec::new(), 0);
    for &(written, value) in &turn.stores {
        let received = written.shifted(-stride);
        let is_put_off = is_written(received);
        if !is_put_off && !turn.values().any(|it| graph.mentions(it, &mut |it| it == received)) {
            continue;
        }
        let only_adds = value.base == Value::from(written).base && value.constant != 0;
        let found = if value.as_constant().is_some() {
            value
        } else if is_put_off && only_adds && !is_written(written.shifted(stride)) {
            graph.offset(received.into(), value.constant)
        } else if held < Variable::TEMPORARIES {
            held += 1;
            Variable::temporary(held - 1).into()
        } else {
            continue;
        };
        batons.push(Baton { written, received, found, is_put_off });
    }
    (batons, held)
}

/// The turn, with its batons put where the next will look for them.
fn hand_on(mut turn: Block, batons: &[Baton], graph: &Graph) -> Block {
    for baton in batons {
        if let Some(temporary) = baton.found.as_variable() {
            turn.set(temporary, turn.get(baton.written), graph);
        }
    }
    let is_put_off = |variable| batons.iter().any(|it| it.written == variable && it.is_put_off);
    turn.drop_stores(|variable, value| is_put_off(variable) || value == variable.into(), graph);
    turn
}
