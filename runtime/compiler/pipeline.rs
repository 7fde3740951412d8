//! The passes, in order.

use std::thread;

use super::ir::{self, Edges, Extent, Offset, Unit};
use super::passes::{
    Fate, Optimiser, acceleration, checks, commoning, concolic, constants, guards, hot_paths,
    lanes, nonzero, round_trips,
};
use super::{Counting, Outline, Pass, Snapshot, Task, lower};
use crate::machine::Straying;
use crate::program::{OpIndex, Program};

pub(crate) struct Optimised {
    pub unit: Unit,
    /// What became of each loop, if the plan asks.
    pub remarks: Vec<(OpIndex, Fate)>,
    /// The states of a run that shortcuts were learnt from.
    pub seeds: Vec<Snapshot>,
    /// Whether anything came of the plan's snapshots.
    pub has_learnt: bool,
}

/// How deeply loops may nest for the passes, which recurse, to fit in any thread's stack.
const SHALLOW: u32 = 64;
/// More than the stack that any pass takes for one level, in a build without optimisation.
const STACK_PER_LEVEL: usize = 16 << 10;

/// Lowers and optimises a region, and passes the result to `then`, within which the IR lives.
///
/// Deep nesting gets a thread with a stack to match. If there is none to be had, the outer loops
/// become jumps.
pub(crate) fn optimise<T: Send>(
    outline: &Outline,
    task: &Task,
    then: impl Fn(Optimised) -> T + Sync,
) -> T {
    let work = |most_height| then(run_passes(outline, task, most_height));
    let height = lower::height(&outline.program, &task.region);
    if height <= SHALLOW {
        return work(height);
    }
    thread::scope(|scope| {
        let builder =
            thread::Builder::new().stack_size((height + SHALLOW) as usize * STACK_PER_LEVEL);
        match builder.spawn_scoped(scope, || work(height)) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(SHALLOW),
        }
    })
}

/// The passes that work on one loop run as lowering closes each: see `passes::loops`.
pub(super) fn run_passes(outline: &Outline, task: &Task, most_height: u32) -> Optimised {
    let (program, Task { region, plan, .. }) = (&outline.program, task);
    let mut optimiser = Optimiser::new(plan);
    let body = lower::lower(outline, task, most_height, &mut optimiser);
    let mut pipeline = Pipeline { program, task, optimiser, body };
    pipeline.verify(Pass::Lower);

    // A snapshot has the cells of one line, and marks are compared as addresses within one.
    let is_linear = !plan.is_flat;
    let (learns, mut seeds) = (is_linear && !plan.snapshots.is_empty(), Vec::new());
    pipeline.run(Pass::Constants, constants::propagate);
    let has_shortcuts =
        pipeline.run(Pass::Acceleration, |body, it| acceleration::add_shortcuts(body, it));
    if learns {
        seeds = pipeline.run(Pass::Concolic, |body, it| concolic::add_shortcuts(body, plan, it));
    }
    if has_shortcuts || !seeds.is_empty() {
        pipeline.optimiser.may_diverge = true;
        pipeline.run(Pass::Constants, constants::propagate);
    }
    if is_linear {
        pipeline.run(Pass::NonZero, |body, _| nonzero::follow(body));
    }
    let has_paths = learns
        && pipeline.run(Pass::HotPaths, |body, it| hot_paths::add_paths(body, plan, &mut it.graph));
    pipeline.run(Pass::RoundTrips, |body, it| round_trips::add_shortcuts(body, it));
    if plan.edges != Edges::Open {
        pipeline.run(Pass::Guards, |body, _| guards::find_what_is_inside(body));
    }
    pipeline
        .run(Pass::Commoning, |body, it| commoning::specialise(body, plan.edges, &mut it.graph));
    // Only the checks keep code out of a gap, and they are of one pointer, and not towards a wall.
    if (plan.edges, plan.counting, program.machine().pointers)
        == (Edges::Open, Counting::Nothing, 1)
    {
        pipeline.run(Pass::Lanes, |body, it| lanes::describe(body, &it.graph));
    }
    let bounds = pipeline.run(Pass::Checks, |body, _| Some(checks::place(body, plan.edges)));

    let Pipeline { optimiser, body, .. } = pipeline;
    let remarks = optimiser.remarks.map(|remarks| remarks.complete(program, region, &body));
    let (straying, span) = bounds.unwrap_or((Straying::default(), Extent::at(Offset::ZERO)));
    let unit = Unit { graph: optimiser.graph, edges: plan.edges, body, straying, span };
    let has_learnt = has_paths || !seeds.is_empty();
    Optimised { unit, remarks: remarks.unwrap_or_default(), seeds, has_learnt }
}

struct Pipeline<'a> {
    program: &'a Program,
    task: &'a Task,
    optimiser: Optimiser,
    body: Vec<ir::Statement>,
}

impl Pipeline<'_> {
    /// Runs a pass, unless it is switched off.
    fn run<T: Default>(
        &mut self,
        pass: Pass,
        work: impl FnOnce(&mut Vec<ir::Statement>, &mut Optimiser) -> T,
    ) -> T {
        if !self.task.plan.passes.has(pass) {
            return T::default();
        }
        let result = work(&mut self.body, &mut self.optimiser);
        self.verify(pass);
        result
    }

    fn verify(&self, after: Pass) {
        if cfg!(any(test, debug_assertions))
            && let Err(problem) = ir::verify(
                &self.body,
                &self.optimiser.graph,
                self.program,
                &self.task.region,
                after == Pass::Checks,
            )
        {
            panic!("the IR is broken after {after:?}: {problem}");
        }
    }
}
