//! Gives a loop the [shortcuts](super::skip) that a run shows it to have.
//!
//! A search on symbols alone must give up on a large loop, and cannot guess where a scan will stop.
//! A *witness* is a snapshot of a loop in the middle of turns that all go one way, and it settles
//! every test on that way. If `[<<+<[->>+[<]]>>>[>]<<-]` is seen with a zero at -4, it gets:
//!
//! ```text
//! while [0] {
//!   if not [-4] and ... { skip min([0] - 1, [-3], ...) turns }
//!   one turn, as it was
//! }
//! ```
//!
//! The witness only picks the path. The guards say when it is taken, so any witness is safe.

use super::{Optimiser, rehearsal, skip};
use crate::compiler::Plan;
use crate::compiler::Snapshot;
use crate::compiler::ir::{Graph, Region, Statement, Value};

/// With its shortcuts a rehearsal gets further, and so comes to more loops.
const ROUNDS: usize = 3;
/// A witness takes only a few turns to find.
const EFFORT: u32 = 1500;

/// A snapshot, with its cells named as its loop names them.
#[derive(Clone, Copy)]
pub(super) struct Witness<'a> {
    snapshot: &'a Snapshot,
    pointer: i64,
}

impl Witness<'_> {
    pub fn evaluate(self, value: Value, graph: &mut Graph) -> Option<u32> {
        self.snapshot.evaluate(value, self.pointer, graph)
    }
}

/// Adds shortcuts from the plan's witnesses and from new ones, and gives those that were of use.
pub(super) fn add_shortcuts(
    body: &mut [Statement],
    plan: &Plan,
    optimiser: &mut Optimiser,
) -> Vec<Snapshot> {
    let mut useful = Vec::new();
    add_to_loops(body, &plan.witnesses, &mut useful, optimiser);
    for _ in 0..ROUNDS {
        let before = useful.len();
        let witnesses =
            rehearsal::rehearse(body, &plan.snapshots, EFFORT, &mut optimiser.graph).witnesses;
        add_to_loops(body, &witnesses, &mut useful, optimiser);
        if useful.len() == before {
            break;
        }
    }
    useful
}

/// Inner loops come first, so that a path through an outer one can take their shortcuts.
fn add_to_loops(
    body: &mut [Statement],
    snapshots: &[Snapshot],
    useful: &mut Vec<Snapshot>,
    optimiser: &mut Optimiser,
) {
    for statement in body.iter_mut().filter(|_| !snapshots.is_empty()) {
        match statement {
            Statement::If(region) => add_to_loops(&mut region.body, snapshots, useful, optimiser),
            Statement::Loop(region) => {
                add_to_loops(&mut region.body, snapshots, useful, optimiser);
                add_to_loop(region, snapshots, useful, optimiser);
            }
            _ => {}
        }
    }
}

fn add_to_loop(
    region: &mut Region,
    snapshots: &[Snapshot],
    useful: &mut Vec<Snapshot>,
    optimiser: &mut Optimiser,
) {
    let (mut steadies, mut shortcuts) = (Vec::<skip::Steady>::new(), Vec::new());
    for snapshot in snapshots.iter().filter(|it| it.op == region.head.op) {
        let witness = Witness { snapshot, pointer: snapshot.focus - i64::from(region.head.offset) };
        let graph = &mut optimiser.graph;
        if !steadies.iter().any(|known| known.is_met_by(witness, graph))
            && let Some(steady) = skip::Steady::shown_by(witness, region, graph)
        {
            let found =
                skip::shortcuts(std::slice::from_ref(&steady), region, Some(witness), optimiser);
            useful.extend(found.first().map(|_| snapshot.clone()));
            shortcuts.extend(found);
            steadies.push(steady);
        }
    }
    region.body.splice(..0, shortcuts);
}
