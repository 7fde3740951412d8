//! Runs the IR for a short while on a copy of the cells, to see which ways the turns of loops go.
//!
//! What it finds is only a hint, so it knows nothing of walls or limits, and just stops at whatever
//! it cannot follow.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::compiler::Snapshot;
use crate::compiler::ir::{Block, Graph, Region, Statement, Value, Variable};
use crate::program::OpIndex;

/// The most tests in a route that is worth counting.
const LONGEST: usize = 32;
/// A loop has a witness once this many turns in a row have gone one way and moved nowhere.
const TURNS_ALIKE: u32 = 2;
const MOST_WITNESSES: usize = 96;
const MOST_WITNESSES_OF_ONE_LOOP: u32 = 4;

/// Whether each test in one turn found something other than zero, in order.
pub(super) type Route = SmallVec<[bool; LONGEST]>;

/// The turns that were seen of one loop.
#[derive(Default)]
pub(super) struct Census {
    pub turns: u32,
    pub routes: FxHashMap<Route, u32>,
    witnesses: u32,
}

/// What was seen of the loops that turn soon after some snapshot.
#[derive(Default)]
pub(super) struct Findings {
    /// By the op at the head of each loop.
    pub censuses: FxHashMap<OpIndex, Census>,
    /// States in the middle of turns that went alike.
    pub witnesses: Vec<Snapshot>,
}

/// Goes on from each snapshot for about `effort` tests and stores.
pub(super) fn rehearse(
    body: &[Statement],
    snapshots: &[Snapshot],
    effort: u32,
    graph: &mut Graph,
) -> Findings {
    let mut findings = Findings::default();
    for snapshot in snapshots {
        let (state, route, findings) = (snapshot.clone(), Vec::new(), &mut findings);
        Rehearsal { state, pointer: 0, route, effort, findings, graph }.resume(body);
    }
    findings
}

struct Rehearsal<'a> {
    state: Snapshot,
    /// An index into the snapshot's cells.
    pointer: i64,
    route: Vec<bool>,
    /// What is left of it.
    effort: u32,
    findings: &'a mut Findings,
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
            true => self.pointer = self.state.focus - i64::from(region.head.offset),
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
        let (mut last_route, mut alike) = (0..0, 0);
        while self.test(region.test)? {
            if alike == TURNS_ALIKE {
                self.bear_witness(region);
            }
            let (start, pointer) = (self.route.len(), self.pointer);
            self.body(&region.body)?;
            let route = &self.route[start..];
            let census = self.findings.censuses.entry(region.head.op).or_default();
            census.turns += 1;
            if (1..=LONGEST).contains(&route.len()) {
                *census.routes.entry(route.into()).or_default() += 1;
            }
            let is_as_before = *route == self.route[last_route];
            alike = u32::from(pointer == self.pointer) * (1 + u32::from(is_as_before) * alike);
            last_route = start..self.route.len();
        }
        Some(())
    }

    fn bear_witness(&mut self, region: &Region) {
        let Findings { censuses, witnesses } = self.findings;
        let count = &mut censuses.entry(region.head.op).or_default().witnesses;
        if *count < MOST_WITNESSES_OF_ONE_LOOP && witnesses.len() < MOST_WITNESSES {
            *count += 1;
            let mut witness = self.state.clone();
            (witness.op, witness.focus) =
                (region.head.op, self.pointer + i64::from(region.head.offset));
            witnesses.push(witness);
        }
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        let numbers = block.stores.iter().map(|store| self.evaluate(store.1));
        let numbers: SmallVec<[u32; 8]> = numbers.collect::<Option<_>>()?;
        for (&(variable, _), number) in block.stores.iter().zip(numbers) {
            self.state.set(variable, self.pointer, number)?;
        }
        Some(())
    }

    fn test(&mut self, value: Value) -> Option<bool> {
        let passes = self.evaluate(value)? != 0;
        self.route.push(passes);
        Some(passes)
    }

    fn evaluate(&mut self, value: Value) -> Option<u32> {
        self.effort = self.effort.checked_sub(self.graph.weight(value).max(1))?;
        self.state.evaluate(value, self.pointer, self.graph)
    }
}
