//! Concolic acceleration: gives a loop the [shortcuts](super::acceleration) that a run shows it to
//! have.
//!
//! A search on symbols alone must give up on a large loop, and cannot guess where a scan will stop.
//! A *seed* is a snapshot of a loop in the middle of iterations that all go one way, and it settles
//! every test on that way. If `[<<+<[->>+[<]]>>>[>]<<-]` is seen with a zero at -4, it gets:
//!
//! ```text
//! while [0] {
//!   if not [-4] and ... { skip min([0] - 1, [-3], ...) iterations }
//!   one iteration, as it was
//! }
//! ```
//!
//! The seed only picks the path. The guards say when it is taken, so any seed is safe.

use super::{Optimiser, acceleration, path_profile};
use crate::compiler::ir::{Compound, Statement};
use crate::compiler::{Plan, Seed, Snapshot};

/// With its shortcuts a path profile gets further, and so comes to more loops.
const ROUNDS: usize = 3;
/// A seed takes only a few iterations to find.
const EFFORT: u32 = 1500;

/// Adds shortcuts from the plan's seeds and from new ones, and gives those that were of use.
pub fn add_shortcuts(
    body: &mut [Statement],
    plan: &Plan,
    optimiser: &mut Optimiser,
) -> Vec<Snapshot> {
    let mut useful = Vec::new();
    add_to_loops(body, &plan.seeds, &mut useful, optimiser);
    for _ in 0..ROUNDS {
        let before = useful.len();
        let seeds = path_profile::profile(body, &plan.snapshots, EFFORT, &optimiser.graph).seeds;
        add_to_loops(body, &seeds, &mut useful, optimiser);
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
            Statement::If(compound) => {
                add_to_loops(&mut compound.body, snapshots, useful, optimiser)
            }
            Statement::Loop(compound) => {
                add_to_loops(&mut compound.body, snapshots, useful, optimiser);
                add_to_loop(compound, snapshots, useful, optimiser);
            }
            _ => {}
        }
    }
}

fn add_to_loop(
    compound: &mut Compound,
    snapshots: &[Snapshot],
    useful: &mut Vec<Snapshot>,
    optimiser: &mut Optimiser,
) {
    let (mut steadies, mut shortcuts) = (Vec::<acceleration::Steady>::new(), Vec::new());
    for snapshot in snapshots.iter().filter(|it| it.op == compound.head.op) {
        let seed = Seed::new(snapshot, compound.head.offset);
        let graph = &mut optimiser.graph;
        if !steadies.iter().any(|known| known.is_met_by(seed, graph))
            && let Some(steady) = acceleration::Steady::shown_by(seed, compound, graph)
        {
            let found = acceleration::shortcuts(
                std::slice::from_ref(&steady),
                compound,
                Some(seed),
                optimiser,
            );
            useful.extend(found.first().map(|_| snapshot.clone()));
            shortcuts.extend(found);
            steadies.push(steady);
        }
    }
    compound.body.splice(..0, shortcuts);
}
