//! Runs the IR for a short while on a copy of the cells, to see which ways the turns of loops go.
//!
//! What it finds is only a hint, so it knows nothing of walls or limits, and just stops at whatever
//! it cannot follow.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::Snapshot;
use crate::ir::{Block, Graph, Region, Statement, Value, Variable};
use crate::program::OpIndex;

/// How many tests and stores one rehearsal makes.
const EFFORT: usize = 6000;
/// The most tests in a route that is worth counting.
const LONGEST: usize = 32;

/// Whether each test in one turn found something other than zero, in order.
pub(super) type Route = SmallVec<[bool; LONGEST]>;

/// The turns that were seen of one loop.
#[derive(Default)]
pub(super) struct Census {
    pub turns: u32,
    pub routes: FxHashMap<Route, u32>,
}

/// The census of each loop that turns soon after some snapshot, by the op at its head.
pub(super) fn rehearse(
    body: &[Statement],
    snapshots: &[Snapshot],
    graph: &mut Graph,
) -> FxHashMap<OpIndex, Census> {
    let mut censuses = FxHashMap::default();
    for snapshot in snapshots {
        let (state, route, censuses) = (snapshot.clone(), Vec::new(), &mut censuses);
        Rehearsal { state, pointer: 0, route, effort: 0, censuses, graph }.resume(body);
    }
    censuses
}

struct Rehearsal<'a> {
    state: Snapshot,
    /// An index into the snapshot's cells.
    pointer: i64,
    route: Vec<bool>,
    effort: usize,
    censuses: &'a mut FxHashMap<OpIndex, Census>,
    graph: &'a mut Graph,
}

impl Rehearsal<'_> {
    /// Runs `body` from the head of the loop that the snapshot was taken at.
    fn resume(&mut self, body: &[Statement]) -> Option<()> {
        let op = self.state.op;
        let holds = |region: &Region| region.head.op <= op && region.after > Some(op);
        let (at, region, is_loop) = body.iter().enumerate().find_map(|(at, it)| match it {
            Statement::Loop(region) if holds(region) => Some((at, region, true)),
            Statement::If(region) if holds(region) => Some((at, region, false)),
            _ => None,
        })?;
        match is_loop && region.head.op == op {
            true => self.pointer = self.state.focus as i64 - i64::from(region.head.offset),
            false => self.resume(&region.body)?,
        }
        self.body(&body[at + usize::from(!is_loop)..])
    }

    fn body(&mut self, body: &[Statement]) -> Option<()> {
        for statement in body {
            match statement {
                Statement::Block(block) => self.block(block)?,
                Statement::Shift(distance) => self.pointer += i64::from(*distance),
                Statement::If(region) if self.test(region.test)? => self.body(&region.body)?,
                Statement::If(_) | Statement::Mark { .. } | Statement::Check { .. } => {}
                Statement::Loop(region) => self.repeat(region)?,
                Statement::Scan(scan) => {
                    while self.test(Variable::Cell(scan.offset).into())? {
                        self.pointer += i64::from(scan.stride);
                    }
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn repeat(&mut self, region: &Region) -> Option<()> {
        while self.test(region.test)? {
            let start = self.route.len();
            self.body(&region.body)?;
            let census = self.censuses.entry(region.head.op).or_default();
            census.turns += 1;
            if (1..=LONGEST).contains(&(self.route.len() - start)) {
                *census.routes.entry(self.route[start..].into()).or_default() += 1;
            }
        }
        Some(())
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        let numbers = block.stores.iter().map(|store| self.evaluate(store.1));
        let numbers: SmallVec<[u32; 8]> = numbers.collect::<Option<_>>()?;
        for (&(variable, _), number) in block.stores.iter().zip(numbers) {
            *self.state.variable(variable, self.pointer)? = number;
        }
        Some(())
    }

    fn test(&mut self, value: Value) -> Option<bool> {
        let passes = self.evaluate(value)? != 0;
        self.route.push(passes);
        Some(passes)
    }

    fn evaluate(&mut self, value: Value) -> Option<u32> {
        self.effort += self.graph.weight(value).max(1) as usize;
        let mut look_up = |variable| match self.state.variable(variable, self.pointer) {
            Some(&mut constant) => Value { constant, ..Value::ZERO },
            None => Value::from(variable),
        };
        self.graph.substitute(value, &mut look_up).as_constant().filter(|_| self.effort < EFFORT)
    }
}
