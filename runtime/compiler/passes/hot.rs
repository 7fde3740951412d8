//! Gives a loop that wanders a straight path for each way that its turns mostly go.
//!
//! On one route through a turn every scan and walk has a known length, so the pointer stands still,
//! the stores merge, and a test that earlier ones imply is dropped. `[>[>]+<[-<]>]` may get:
//!
//! ```text
//! while [0] {
//!   if not [1] and not [0] ... { one block }
//!   else if not [2] and ...    { one block }
//!   else                       { one turn, as it was }
//! }
//! ```
//!
//! The routes come from a [rehearsal](super::rehearsal) on snapshots of the run.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::paths::{self, Condition};
use super::rehearsal::{self, Census};
use crate::compiler::Snapshot;
use crate::compiler::ir::{Extent, Graph, Paths, Region, Statement, Turn, Turns};
use crate::program::OpIndex;

/// Enough for some hundreds of turns from each snapshot.
const EFFORT: u32 = 6000;
const MOST_PATHS: usize = 12;
/// A route is worth a path if one turn in this many takes it.
const RAREST: u32 = 100;
/// Fewer turns than this say nothing about a loop.
const FEWEST_TURNS: u32 = 3;
/// How far from its start a path may go, so that the line need keep little more in hand.
const FURTHEST: i32 = 200;

/// Adds paths to the loops that are seen to have use for them, and says whether there were any.
pub(super) fn add_paths(body: &mut [Statement], snapshots: &[Snapshot], graph: &mut Graph) -> bool {
    let censuses = rehearsal::rehearse(body, snapshots, EFFORT, graph).censuses;
    add_to_loops(body, &censuses, graph)
}

fn add_to_loops(
    body: &mut [Statement],
    censuses: &FxHashMap<OpIndex, Census>,
    graph: &mut Graph,
) -> bool {
    let mut found = false;
    for statement in body {
        match statement {
            Statement::If(region) => found |= add_to_loops(&mut region.body, censuses, graph),
            Statement::Loop(region) => {
                let paths = censuses.get(&region.head.op).and_then(|it| paths(region, it, graph));
                found |= add_to_loops(&mut region.body, censuses, graph) || paths.is_some();
                region.turns = paths.map(|paths| Turns::Paths(paths).into());
            }
            _ => {}
        }
    }
    found
}

fn paths(region: &Region, census: &Census, graph: &mut Graph) -> Option<Paths> {
    // A loop that never moves the pointer does better with its cells in registers.
    if !region.effects.has_shifts || census.turns < FEWEST_TURNS {
        return None;
    }
    let mut routes =
        Vec::from_iter(census.routes.iter().filter(|it| it.1 * RAREST >= census.turns));
    routes.sort_by_key(|&(route, count)| (Reverse(count), route));
    let near = Extent::at(-FURTHEST).union(Extent::at(FURTHEST)).shifted(region.head.offset);
    let (mut paths, mut covered) = (Paths::Rare, 0);
    for (route, count) in routes.into_iter().take(MOST_PATHS) {
        if let Some((conditions, turn)) = paths::follow(region, route, graph)
            && near.contains(turn.block.reach())
        {
            insert(&mut paths, &conditions, turn, graph);
            covered += count;
        }
    }
    // Each of the other turns is tested twice.
    (covered * 3 >= census.turns * 2).then_some(paths)
}

/// Adds a turn. Routes make the same tests until they part, so forks are shared that far.
fn insert(paths: &mut Paths, conditions: &[Condition], turn: Turn, graph: &mut Graph) {
    let Some((&Condition { value, holds }, rest)) = conditions.split_first() else {
        return *paths = Paths::Turn(turn.into());
    };
    let mut as_test = |holds| if holds { value } else { graph.not(value) };
    let (own, opposite) = (as_test(holds), as_test(!holds));
    if let Paths::Rare = paths {
        *paths = Paths::Fork { test: own, usual: Paths::Rare.into(), other: Paths::Rare.into() };
    }
    match paths {
        Paths::Fork { test, usual, .. } if *test == own => insert(usual, rest, turn, graph),
        Paths::Fork { test, other, .. } if *test == opposite => insert(other, rest, turn, graph),
        _ => {}
    }
}
