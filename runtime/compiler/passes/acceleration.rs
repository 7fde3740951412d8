//! Loop acceleration: lets a loop skip the iterations that are sure to go the same way.
//!
//! In `[->-[>+>>]>[+[-<+>]>+>>]<<<<<]` most iterations only count cells 0 and 1 down and cell 2 up.
//! Such a *steady* path is taken until the first of its counters runs out, which is a minimum. Then
//! one iteration refills cell 1, and the *cycle* starts again; how many cycles fit in cell 0 is a
//! division.
//!
//! ```text
//! while [0] {
//!   if the cells are as a cycle needs them     { skip ([0] - 1) / [1] cycles }
//!   if the cells are as the steady path needs  { skip min([0] - 1, [1] - 1) iterations }
//!   one iteration, as it was
//! }
//! ```
//!
//! A shortcut leaves the state at the start of a later iteration, so it may be taken or not at
//! will.

use super::paths::{self, Condition, Path};
use super::{Fate, Optimiser, constants};
use crate::compiler::Pass;
use crate::compiler::ir::{
    Block, Compound, Effects, Graph, Offset, Operator, Recurrence, Statement, Value, Variable,
};

/// The most statements in a loop that is worth trying.
const MOST_SIZE: u32 = 40;
/// The same, for one with a single level of inner loops, which is tried with more of their iterations.
const MOST_SIZE_TO_RETRY: u32 = 10;
/// The most steady paths for one loop, each of which costs every iteration a test.
const MOST_STEADY: usize = 3;
/// The most conditions that a shortcut is worth.
const MOST_GUARDS: usize = 12;

pub fn accelerate(body: &mut Vec<Statement>, optimiser: &mut Optimiser) {
    if add_shortcuts(body, optimiser) {
        optimiser.may_diverge = true;
        // The guards of a shortcut often test what is already known.
        if optimiser.plan.passes.has(Pass::Constants) {
            constants::propagate(body, optimiser);
        }
    }
}

/// Adds shortcuts wherever they can be found, and says whether there were any.
fn add_shortcuts(body: &mut [Statement], optimiser: &mut Optimiser) -> bool {
    let mut found = false;
    for statement in body {
        match statement {
            Statement::If(compound) => found |= add_shortcuts(&mut compound.body, optimiser),
            Statement::Loop(compound) => {
                let steadies = search(compound, &mut optimiser.graph);
                let shortcuts = shortcuts(&steadies, compound, optimiser);
                found |= add_shortcuts(&mut compound.body, optimiser) || !shortcuts.is_empty();
                compound.body.splice(..0, shortcuts);
            }
            _ => {}
        }
    }
    found
}

/// The steady paths of a loop, the likeliest first.
///
/// An inner loop that moves may have to go round more than once to bring the pointer back: in
/// `[>[-<]>]`, twice.
fn search(compound: &Compound, graph: &mut Graph) -> Vec<Steady> {
    let effects = &compound.effects;
    let can_stay = effects.shift.is_none_or(|shift| shift == Offset::ZERO);
    if !can_stay
        || effects.has_io
        || effects.is_opaque
        || effects.size > MOST_SIZE
        || crosses_array(compound)
    {
        return Vec::new();
    }
    let is_small = effects.height == 1 && effects.size <= MOST_SIZE_TO_RETRY;
    let may_retry = is_small && effects.shift.is_none();
    let mut tries = (1..=if may_retry { paths::MOST_ITERATIONS } else { 1 }).map(|fewest| {
        let paths = paths::iterations(compound, &Block::new(compound.head), fewest, graph);
        Vec::from_iter(paths.into_iter().filter_map(|path| Steady::of(path, graph)))
    });
    let mut steadies = tries.find(|it| !it.is_empty()).unwrap_or_default();
    steadies.sort_by_key(|steady| std::cmp::Reverse(steady.counters.len()));
    steadies.truncate(MOST_STEADY);
    steadies
}

/// The statements that skip cycles and iterations of these paths.
fn shortcuts(
    steadies: &[Steady],
    compound: &Compound,
    optimiser: &mut Optimiser,
) -> Vec<Statement> {
    let cycle = steadies.iter().find_map(|steady| {
        (0..steady.counters.len())
            .find_map(|counter| steady.skip_cycles(counter, compound, optimiser))
    });
    let (cycle, fate) = cycle.unzip();
    let iterations =
        steadies.iter().filter_map(|steady| steady.skip_iterations(compound, optimiser));
    let shortcuts: Vec<_> = cycle.into_iter().chain(iterations).collect();
    if !shortcuts.is_empty() {
        optimiser.remark(compound, fate.unwrap_or(Fate::Countdown));
    }
    shortcuts
}

/// Whether a loop goes out and back with one long stride. It could only be steady on an empty
/// array.
fn crosses_array(compound: &Compound) -> bool {
    fn strides(body: &[Statement], found: &mut Vec<Offset>) {
        for statement in body {
            match statement {
                Statement::Scan(scan) => found.push(Offset::along(scan.stride)),
                Statement::Loop(inner) => {
                    found.extend(inner.effects.shift);
                    strides(&inner.body, found);
                }
                Statement::If(inner) => strides(&inner.body, found),
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    strides(&compound.body, &mut found);
    found.iter().any(|&stride| stride > Offset::along(1) && found.contains(&-stride))
}

/// A path that, once taken, is taken again until a counter runs out.
struct Steady {
    iteration: Block,
    recurrence: Recurrence,
    /// The conditions that do not change from iteration to iteration, the ties among them.
    guards: Vec<Condition>,
    counters: Vec<Counter>,
}

/// A value that must not be zero, and how many iterations it is sure to last.
#[derive(Clone, Copy, PartialEq)]
struct Counter {
    value: Value,
    iterations: Value,
}

impl Steady {
    fn of(Path { block, conditions }: Path, graph: &mut Graph) -> Option<Self> {
        let recurrence = Recurrence::of(&block, graph)?;
        let (mut guards, mut counters) = (ties(&recurrence, graph), Vec::new());
        for Condition { value, holds } in conditions {
            let value = recurrence.tied(value, graph);
            if recurrence.slope(value, graph)? == Value::ZERO {
                add_guard(&mut guards, Condition::new(value, holds, graph))?;
            } else {
                let iterations =
                    recurrence.iterations_short_of_zero(value, graph).filter(|_| holds)?;
                counters.push(Counter { value, iterations });
            }
        }
        (!counters.is_empty()).then_some(Self { iteration: block, recurrence, guards, counters })
    }

    fn skip_iterations(&self, compound: &Compound, optimiser: &mut Optimiser) -> Option<Statement> {
        let (graph, mut guards, mut lasts) =
            (&mut optimiser.graph, self.guards.clone(), Vec::new());
        for counter in &self.counters {
            // A counter that always lasts one iteration longer than another is never the first to
            // run out, so it needs only a test that it has not run out already.
            let one_less = graph.offset(counter.iterations, u64::MAX);
            if self.counters.iter().all(|other| other.iterations != one_less) {
                lasts.push(counter.iterations);
            } else if counter.value != compound.test {
                add_guard(&mut guards, Condition::new(counter.value, true, graph))?;
            }
        }
        let iterations = least(lasts.into_iter(), graph)?;
        let iterations =
            bounded(iterations, (&self.iteration, &self.recurrence), compound, optimiser);
        let block = self.recurrence.repeat(
            &self.iteration,
            iterations,
            optimiser.plan.edges,
            &mut optimiser.graph,
        )?;
        guarded(block, &guards, compound, &mut optimiser.graph)
    }

    /// Skips cycles in which counter `refilled` runs out, and one other iteration sets it going
    /// again.
    fn skip_cycles(
        &self,
        refilled: usize,
        compound: &Compound,
        optimiser: &mut Optimiser,
    ) -> Option<(Statement, Fate)> {
        let run = self.counters[refilled].iterations;
        let mut before = self.recurrence.repeat(
            &self.iteration,
            run,
            optimiser.plan.edges,
            &mut optimiser.graph,
        )?;
        let graph = &mut optimiser.graph;
        for &(variable, value) in &self.recurrence.ties {
            before.set(variable, self.recurrence.advance(value, run, graph), graph);
        }
        paths::iterations(compound, &before, 1, graph).into_iter().find_map(|cycle| {
            let graph = &mut optimiser.graph;
            let recurrence = Recurrence::of(&cycle.block, graph)?;
            let (guards, cycles) = self.count_cycles(refilled, &cycle, &recurrence, graph)?;
            let cycles = bounded(cycles, (&cycle.block, &recurrence), compound, optimiser);
            let block = recurrence.repeat(
                &cycle.block,
                cycles,
                optimiser.plan.edges,
                &mut optimiser.graph,
            )?;
            let graph = &mut optimiser.graph;
            // A cycle may be the other iteration alone.
            let divides = recurrence.tied(run, graph) != Value::ZERO;
            let fate = if divides { Fate::Division } else { Fate::Countdown };
            Some((guarded(block, &guards, compound, graph)?, fate))
        })
    }

    /// How many times `cycle` is sure to be gone through, and on what conditions.
    fn count_cycles(
        &self,
        refilled: usize,
        cycle: &Path,
        recurrence: &Recurrence,
        graph: &mut Graph,
    ) -> Option<(Vec<Condition>, Value)> {
        let fixed = |value, graph: &mut Graph| {
            let value = recurrence.tied(value, graph);
            recurrence.is_invariant(value, graph).then_some(value)
        };
        let run = fixed(self.counters[refilled].iterations, graph)?;
        let length = graph.offset(run, 1);
        let (mut guards, mut bounds, mut implied) =
            (ties(recurrence, graph), Vec::new(), Vec::new());
        for counter in self.counters.iter().filter(|&&it| it != self.counters[refilled]) {
            let iterations = recurrence.tied(counter.iterations, graph);
            let slope = recurrence.slope(iterations, graph)?;
            if slope == Value::ZERO {
                // This one is refilled as well, and must outlast the run.
                let falls_short = graph.binary(Operator::Below, iterations, run);
                add_guard(&mut guards, Condition::new(falls_short, false, graph))?;
            } else if graph.add(slope, length) == Value::ZERO {
                // This one counts every iteration, so it says how many cycles there is room for.
                bounds.push(graph.binary(Operator::Divide, iterations, length));
                let at_last_iteration = self.recurrence.advance(
                    counter.value,
                    self.counters[refilled].iterations,
                    graph,
                );
                implied.push(Condition::new(
                    recurrence.tied(at_last_iteration, graph),
                    true,
                    graph,
                ));
            } else {
                return None;
            }
        }
        // A run cannot be cut short, so its costs must not wrap.
        for room in self.recurrence.room_for_costs(&self.iteration, graph) {
            let room = fixed(room, graph)?;
            let wraps = graph.binary(Operator::Below, room, graph.offset(run, u64::MAX));
            add_guard(&mut guards, Condition::new(wraps, false, graph))?;
        }
        for &Condition { value, holds } in self.guards.iter().chain(&cycle.conditions) {
            let condition = Condition::new(recurrence.tied(value, graph), holds, graph);
            if !implied.contains(&condition) {
                fixed(value, graph)?;
                add_guard(&mut guards, condition)?;
            }
        }
        Some((guards, least(bounds.into_iter(), graph)?))
    }
}

/// As many of these repeats of a block as its costs can be summed for, and as the host allows. The rest
/// are skipped later.
fn bounded(
    repeats: Value,
    (block, recurrence): (&Block, &Recurrence),
    compound: &Compound,
    Optimiser { graph, plan, .. }: &mut Optimiser,
) -> Value {
    let allowed = (plan.lone_loop == Some(compound.head.op)).then(|| Variable::MOST_REPEATS.into());
    let bounds = recurrence.room_for_costs(block, graph).into_iter().chain(allowed);
    bounds.fold(repeats, |least, bound| graph.binary(Operator::Minimum, least, bound))
}

fn ties(recurrence: &Recurrence, graph: &mut Graph) -> Vec<Condition> {
    let condition = |&(variable, value): &(_, _)| {
        Condition::new(graph.subtract(Value::from(variable), value), false, graph)
    };
    recurrence.ties.iter().map(condition).collect()
}

/// Adds a guard, unless it can never be met.
fn add_guard(guards: &mut Vec<Condition>, guard: Condition) -> Option<()> {
    if guard.is_certain().is_none() && !guards.contains(&guard) {
        guards.push(guard);
    }
    (guard.is_certain() != Some(false)).then_some(())
}

fn least(values: impl Iterator<Item = Value>, graph: &mut Graph) -> Option<Value> {
    values.reduce(|least, value| graph.binary(Operator::Minimum, least, value))
}

fn guarded(
    block: Block,
    guards: &[Condition],
    compound: &Compound,
    graph: &mut Graph,
) -> Option<Statement> {
    let is_light = |guard: &Condition| graph.weight(guard.value) <= Block::MOST_WEIGHT;
    if guards.len() > MOST_GUARDS || !guards.iter().all(is_light) {
        return None;
    }
    Some(guards.iter().rfold(Statement::Block(block), |inner, guard| {
        let test = if guard.holds { guard.value } else { graph.not(guard.value) };
        let mut compound = Compound::new(test, vec![inner], compound.head, None);
        compound.effects = Effects::of(&compound.body, graph);
        Statement::If(compound.into())
    }))
}
