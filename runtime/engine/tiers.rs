//! Decides which regions of a run are compiled, when, and on which thread.
//!
//! A region starts in the interpreter. As it [heats up](super::heat) it gets baseline code, if it
//! can have any, and is then queued for the optimiser on a second thread. One that is hot and still
//! waiting is optimised by the run itself.

use std::sync::Arc;
use std::time::Duration;

use brainprism_os::clock::Instant;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Tuning;
use super::compiled::{Compiled, Job};
use super::heat::{Thermostat, Thresholds};
use super::installed::Installed;
use super::library::Library;
use super::queue::{Product, Queue};
use super::safepoints::Polled;
use super::tier_up::{Samples, Sampling};
use super::walls::{Stops, Surprise};
use crate::abi::Shape;
use crate::compiler::backend::Field;
use crate::compiler::ir::Edges;
use crate::compiler::{Level, Plan, Snapshot, Task, codegen};
use crate::machine::{Cause, Machine, Spacing};
use crate::program::{OpIndex, Region, RegionId};

/// The longest that a run compiles for with no break, give or take one region. After that it runs
/// for as long as it compiles.
const LONGEST_PAUSE: Duration = Duration::from_millis(20);
/// A second thread can take this long to start running, so it is not started for a shorter job.
const WAKING: Duration = Duration::from_millis(2);
/// A move is compiled to stop at a wall once it has been stopped this often.
const FREQUENT_STOPS: u32 = 64;

#[derive(Default)]
struct State {
    heat: u32,
    /// The heat at which to think again.
    threshold: u32,
    has_tried_baseline: bool,
    is_queued: bool,
    has_failed: bool,
    samples: Samples,
    stops: Stops,
}

pub(super) struct Tiers {
    library: Arc<Library>,
    /// What all of the run's code has in common.
    pub plan: Plan,
    pub tuning: Tuning,
    thermostat: Thermostat,
    pub polled: Polled,
    pub installed: Installed,
    pub sampling: Sampling,
    states: FxHashMap<RegionId, State>,
    /// The loops that have been compiled by themselves, by their heads.
    lone_loops: FxHashSet<OpIndex>,
    /// Nothing until it is first wanted; then nothing within, if there can be none.
    queue: Option<Option<Queue>>,
    /// How far ahead of the clock the run is with its compiling.
    busy_until: Option<Instant>,
    /// Whether the run has compiled anything itself since this was last taken.
    pub has_compiled: bool,
    /// How long that has taken, in all.
    pub compiling: Duration,
    /// The layout of a grid that the installed code was last checked against.
    spacing: Option<Spacing>,
}

impl Tiers {
    pub fn new(library: Arc<Library>, plan: Plan, tuning: Tuning, polled: Polled) -> Self {
        let (installed, states, lone_loops, queue, busy_until, spacing) = Default::default();
        let thermostat = Thermostat::new(tuning, library.engine);
        polled.0.set(Field::Budget, thermostat.budget().into());
        let sampling = Sampling::new(if plan.level == Level::O2 { tuning } else { Tuning::Off });
        Self {
            library,
            plan,
            tuning,
            thermostat,
            polled,
            installed,
            sampling,
            states,
            lone_loops,
            queue,
            busy_until,
            has_compiled: false,
            compiling: Duration::ZERO,
            spacing,
        }
    }

    /// How long the other thread has spent on the jobs that it has finished.
    pub fn compiling_aside(&self) -> Duration {
        self.queue.iter().flatten().map(Queue::busy).sum()
    }

    /// Whether a region will never have code.
    pub fn has_failed(&self, id: RegionId) -> bool {
        self.states.get(&id).is_some_and(|state| state.has_failed)
    }

    /// Notes that a run has come to a region with no optimised code in use, which may get it some
    /// code. Says how much more heat it can take before the next call.
    pub fn reach(&mut self, id: RegionId, machine: &mut Machine) -> Result<u32, Cause> {
        let state = self.states.entry(id).or_default();
        if state.heat < state.threshold {
            return Ok(state.threshold - state.heat);
        }
        let (regions, heat) = (&self.library.outline.regions, state.heat);
        let has_baseline = self.installed.of_region(id).is_some();
        let Thresholds { tepid, warm, hot, step } = self.thermostat.of(regions, id, has_baseline);
        state.threshold = if heat < tepid { tepid } else { heat.saturating_add(step) };
        if heat == 0
            && let Some(code) = self.library.newest(id, &self.plan)
        {
            state.has_tried_baseline = true;
            code.first.iter().try_for_each(|first| self.install(first.clone(), machine))?;
            self.install(code, machine)?;
        } else if heat >= warm && !state.has_failed {
            self.compile_first(id, heat >= hot, machine)?;
        } else if heat >= tepid && !state.has_tried_baseline {
            self.compile_baseline(id, machine)?;
        }
        Ok(self.states.get(&id).map_or(1, |it| it.threshold.saturating_sub(it.heat).max(1)))
    }

    /// Gives the heat of a spent budget to the baseline code that found it so.
    pub fn renew_budget(&mut self, code: &Compiled, machine: &mut Machine) -> Result<(), Cause> {
        let id = code.task.id.expect("only regions have baseline code");
        let heat = self.thermostat.spend_budget();
        self.polled.0.set(Field::Budget, self.thermostat.budget().into());
        self.add_heat(id, heat);
        self.collect(machine)?;
        if self.installed.has(code) { self.reach(id, machine).map(drop) } else { Ok(()) }
    }

    fn compile_baseline(&mut self, id: RegionId, machine: &mut Machine) -> Result<(), Cause> {
        let job = Job { is_baseline: true, ..Job::first(self.library.task(id, &self.plan)) };
        let can_have_it =
            self.plan.level != Level::O0 && codegen::has_baseline(&self.library.outline, &job.task);
        let must_wait = can_have_it && !self.may_pause();
        let state = self.state(id);
        if must_wait {
            // It cools, or it would grow warm meanwhile, and wait for the optimiser with no code.
            state.threshold -= std::mem::take(&mut state.heat);
            return Ok(());
        }
        state.has_tried_baseline = true;
        if can_have_it { self.compile_now(job, machine) } else { Ok(()) }
    }

    fn compile_first(
        &mut self,
        id: RegionId,
        is_hot: bool,
        machine: &mut Machine,
    ) -> Result<(), Cause> {
        let (is_queued, may_pause) = (self.state(id).is_queued, is_hot && self.may_pause());
        let job = match is_queued {
            true => self.queue().filter(|_| may_pause).and_then(|queue| queue.withdraw(id)),
            false => Some(Job::first(self.library.task(id, &self.plan))),
        };
        match job {
            Some(job) if may_pause => self.compile_now(job, machine),
            Some(job) => {
                // With no other thread, the region waits until it is hot.
                self.enqueue(job);
                Ok(())
            }
            None => Ok(()),
        }
    }

    /// Notes that the interpreter has executed so many ops of a region.
    pub fn note_burst(&mut self, id: RegionId, ops: u32) {
        self.add_heat(id, self.thermostat.of_burst(ops));
    }

    fn add_heat(&mut self, id: RegionId, effort: u32) {
        let heat = &mut self.state(id).heat;
        *heat = heat.saturating_add(effort);
    }

    /// Compiles one loop by itself, if that has not been tried.
    ///
    /// Code has no entry in a loop that became a closed form, so the interpreter may be caught in
    /// one for billions of iterations. In code of its own, the closed form can start from any
    /// iteration.
    pub fn compile_loop(&mut self, head: OpIndex, machine: &mut Machine) -> Result<(), Cause> {
        let region = Region::solid(head - 1..machine.program.links()[head as usize - 1] + 1);
        self.lone_loops.insert(head);
        self.compile_now(Job::first(Task { region, id: None, plan: self.plan.clone() }), machine)
    }

    pub fn has_tried_loop(&self, head: OpIndex) -> bool {
        self.lone_loops.contains(&head)
    }

    /// Notes that a move at a wall was left to the interpreter, and has its region compiled for
    /// that if it is frequent.
    pub fn note_wall(
        &mut self,
        event: (OpIndex, Surprise),
        machine: &mut Machine,
    ) -> Result<(), Cause> {
        let (id, _) = self.library.outline.regions.locate(event.0);
        let frequent = if self.tuning == Tuning::Eager { 2 } else { FREQUENT_STOPS };
        let Some(code) = self.installed.of_region(id).cloned() else { return Ok(()) };
        let state = self.state(id);
        let is_free = !state.is_queued && !state.has_failed;
        let moves =
            is_free.then(|| state.stops.note(event, &code.task.plan.walled_moves, frequent));
        let Some(walled_moves) = moves.flatten() else { return Ok(()) };
        let task =
            Task { plan: Plan { walled_moves, ..code.task.plan.clone() }, ..code.task.clone() };
        let age = state.samples.age;
        self.submit(Job { tuned_from: Some(code), age, ..Job::first(task) }, machine)
    }

    /// Notes a sample in a region's code; with the pointer in focus, if it is at an entry.
    pub fn note_sample(
        &mut self,
        id: RegionId,
        time: Duration,
        focus: Option<u8>,
        machine: &mut Machine,
    ) -> Result<(), Cause> {
        let grid = machine.memory.grid();
        let Some(code) = self.installed.of_region(id).cloned() else { return Ok(()) };
        let can_gain = machine.program.machine().shape != Shape::GRID
            || code.spacing.is_none() && self.library.outline.can_be_flat();
        let (state, snapshot) = (self.state(id), focus.map(|it| Snapshot::of(machine, it)));
        let snapshots = state.samples.add(time, snapshot.filter(|_| can_gain && !state.is_queued));
        let Some(snapshots) = snapshots else { return Ok(()) };
        let (seeds, is_flat, age) = (code.seeds.clone(), grid.is_some(), state.samples.age);
        let plan = Plan { snapshots, seeds, is_flat, ..code.task.plan.clone() };
        let task = Task { plan, ..code.task.clone() };
        self.submit(
            Job { grid: grid.cloned(), tuned_from: Some(code), age, ..Job::first(task) },
            machine,
        )
    }

    /// Whether regions are compiled again for what their samples show.
    pub fn tunes(&self) -> bool {
        self.tuning != Tuning::Off && self.plan.level == Level::O2
    }

    /// Installs the code that the other thread has finished.
    #[inline]
    pub fn collect(&mut self, machine: &mut Machine) -> Result<(), Cause> {
        match &self.queue {
            Some(Some(queue)) if queue.has_products() => queue
                .take_products()
                .try_for_each(|(job, product)| self.receive(&job, product, machine)),
            _ => Ok(()),
        }
    }

    /// Takes out of use whatever code the memory has ceased to suit.
    #[inline]
    pub fn reconcile(&mut self, machine: &mut Machine) -> Result<(), Cause> {
        let (is_cramped, spacing) =
            (machine.memory.is_cramped(), machine.memory.grid().map(|it| it.spacing()));
        if is_cramped == (self.plan.edges == Edges::Window) && spacing == self.spacing {
            return Ok(());
        }
        self.spacing = spacing;
        let retired = self.installed.retire_unsuitable(&machine.memory);
        if is_cramped {
            self.plan.edges = Edges::Window;
            self.states.clear();
            self.lone_loops.clear();
            return Ok(());
        }
        retired
            .iter()
            .filter_map(|flat| flat.first.clone())
            .try_for_each(|it| self.install(it, machine))
    }

    fn state(&mut self, id: RegionId) -> &mut State {
        self.states.entry(id).or_default()
    }

    fn queue(&mut self) -> Option<&Queue> {
        let start = || Queue::start(self.library.clone(), self.polled.0.clone());
        self.queue
            .get_or_insert_with(|| (self.tuning == Tuning::Timed).then(start).flatten())
            .as_ref()
    }

    /// Gives the job back if there is no other thread.
    fn enqueue(&mut self, job: Job) -> Option<Job> {
        let id = job.task.id?;
        let Some(queue) = self.queue() else { return Some(job) };
        queue.push(job);
        self.state(id).is_queued = true;
        None
    }

    /// Has a job done by the other thread, or else now. Tuning that would be a long pause is
    /// dropped.
    fn submit(&mut self, job: Job, machine: &mut Machine) -> Result<(), Cause> {
        let is_short = job.tuned_from.as_ref().is_some_and(|old| old.time < WAKING);
        if is_short && self.queue.is_none() && self.may_pause() {
            return self.compile_now(job, machine);
        }
        match self.enqueue(job) {
            Some(job) if self.may_pause() => self.compile_now(job, machine),
            _ => Ok(()),
        }
    }

    fn may_pause(&self) -> bool {
        self.busy_until.is_none_or(|until| until <= Instant::now() + LONGEST_PAUSE)
    }

    fn compile_now(&mut self, job: Job, machine: &mut Machine) -> Result<(), Cause> {
        let (start, product) = (Instant::now(), self.library.compile(&job));
        let time = start.elapsed();
        (self.has_compiled, self.compiling) = (true, self.compiling + time);
        if self.tuning == Tuning::Timed {
            self.busy_until = Some(self.busy_until.unwrap_or(start).max(start) + 2 * time);
        }
        self.receive(&job, product, machine)
    }

    fn receive(&mut self, job: &Job, product: Product, machine: &mut Machine) -> Result<(), Cause> {
        if job.task.plan.edges != self.plan.edges {
            return Ok(());
        }
        if let Some(state) = job.task.id.map(|id| self.state(id)) {
            (state.is_queued, state.has_failed) = (false, product.is_err());
        }
        product.ok().flatten().map_or(Ok(()), |code| self.install(code, machine))
    }

    fn install(&mut self, code: Arc<Compiled>, machine: &mut Machine) -> Result<(), Cause> {
        let is_installed = self.installed.install(code.clone(), machine).is_ok();
        if let Some(id) = code.task.id {
            let (tunes, state) = (self.tunes(), self.states.entry(id).or_default());
            state.has_failed |= !is_installed;
            state.samples.wait_for(&code, self.sampling.is_eager);
            if tunes && !code.is_baseline {
                self.sampling.begin(&state.samples, &self.polled);
            }
        }
        self.reconcile(machine)
    }
}
