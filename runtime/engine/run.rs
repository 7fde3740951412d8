//! One run, which moves between the interpreter and compiled code.

use std::io::{Read, Write};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::library::Library;
use super::safepoints::{self, Polled};
use super::tiers::Tiers;
use super::times::Stopwatch;
use super::{Activity, Compiled, Engine, Outcome, Tuning};
use crate::abi::Code;
use crate::compiler::backend::{Context, Field};
use crate::compiler::codegen::{Reason, Request, Site};
use crate::compiler::ir::Edges;
use crate::compiler::{Counting, Level, Plan};
use crate::interpreter::Bounds;
use crate::machine::{Cause, Limits, Machine, Memory, Stop, Streams};
use crate::program::{OpIndex, RegionId};

/// How many ops the interpreter executes between safepoints: at most a few milliseconds' worth.
const OPS_PER_SAFEPOINT: u32 = 1 << 18;
/// How many it executes at a time in a region with no code, before it looks for some.
const BURST: u32 = 1 << 11;
/// After this many iterations with no entry to a region's code, a loop is compiled by itself.
const CAUGHT: u32 = 1 << 10;

/// How a run is to go, besides its limits.
pub(super) struct Setup<'a> {
    pub library: &'a Arc<Library>,
    pub plan: &'a Plan,
    pub tuning: Tuning,
    pub measures_times: bool,
}

pub(crate) struct Run<'a> {
    pub machine: Machine<'a>,
    library: &'a Library,
    breakpoints: &'a [OpIndex],
    counts: bool,
    has_step_limit: bool,
    /// Nothing if the run has only the interpreter.
    tiers: Option<Tiers>,
    /// The region and the segment that the machine was last found in.
    segment: (RegionId, Range<OpIndex>),
    /// Why the interpreter has the machine.
    reason: Activity,
    stopwatch: Stopwatch,
    ops_until_safepoint: u32,
    /// The iterations since code last ran, and the head of the outermost of their loops.
    caught: (u32, Option<OpIndex>),
    /// Whether the interpreter has just gone back to the head of a loop.
    has_looped: bool,
}

impl<'a> Run<'a> {
    /// Sets up a fresh machine.
    pub(super) fn new(
        Setup { library, plan, tuning, measures_times }: Setup<'a>,
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
        limits: &Limits,
    ) -> Result<Self, Cause> {
        let (program, stopwatch) = (&library.outline.program, Stopwatch::new(measures_times));
        let memory = Memory::new(program.machine(), plan.width, limits.memory)?;
        let mut machine =
            Machine::new(program, memory, Streams::new(input, output, limits), plan.eof)?;
        machine.step_limit = limits.steps.unwrap_or(u64::MAX);
        machine.streams.waited = measures_times.then_some(Duration::ZERO);
        let counting = match plan.counting {
            Counting::Nothing if limits.steps.is_some() => Counting::Steps,
            counting => counting,
        };
        if counting == Counting::Tallies {
            machine.tallies = vec![0; program.ops().len()];
        }
        let is_reference = library.engine == Engine::Interpreter && plan.level == Level::O0;
        let polled = (!is_reference).then(Polled::new).flatten();
        let tiers = polled
            .map(|it| Tiers::new(library.clone(), Plan { counting, ..plan.clone() }, tuning, it));
        let reason = match tiers {
            Some(_) => Activity::Cold,
            None if is_reference => Activity::Reference,
            None => Activity::NoCode,
        };
        Ok(Self {
            machine,
            library,
            breakpoints: &plan.breakpoints,
            counts: counting != Counting::Nothing,
            has_step_limit: limits.steps.is_some(),
            tiers,
            segment: (0, 0..0),
            reason,
            stopwatch,
            ops_until_safepoint: OPS_PER_SAFEPOINT,
            caught: (0, None),
            has_looped: false,
        })
    }

    /// Runs as fast as can be, until the program has finished or a breakpoint is next.
    ///
    /// After [`Cause::StepLimit`] the machine is whole: raise the limit, and it can go on.
    pub fn advance(&mut self) -> Result<(), Cause> {
        self.advance_with(&mut |_| {})
    }

    /// As [`Run::advance`], and shows `look` the run whenever the host has it.
    pub fn advance_with(&mut self, look: &mut impl FnMut(&Self)) -> Result<(), Cause> {
        self.has_looped = false;
        let mut may_enter = true;
        loop {
            look(self);
            let Machine { next, repeats_done, .. } = self.machine;
            if self.machine.is_finished()
                || repeats_done == 0 && self.breakpoints.binary_search(&next).is_ok()
            {
                return Ok(());
            }
            if !self.segment.1.contains(&next) {
                self.segment = self.library.outline.regions.locate(next);
            }
            let effort = self.prepare()?;
            // Code that deoptimises may do so at its very entry, so the interpreter goes first
            // then.
            match may_enter.then(|| self.entry()).flatten() {
                Some((code, site)) => may_enter = self.run_compiled(code, site, look)?,
                None => may_enter = self.interpret(effort).map(|()| true)?,
            }
        }
    }

    /// Has the interpreter execute the next op, or as much of it as [`Machine::step`] does.
    pub fn step(&mut self) -> Result<(), Cause> {
        let next = self.machine.next;
        self.burst(&Bounds { ops: next..next + 1, effort: 1, is_one_run: false, pointer: None })
            .map(drop)
    }

    /// The context that code runs on, unless the run has only the interpreter.
    pub fn context(&self) -> Option<&Arc<Context>> {
        self.tiers.as_ref().map(|tiers| &tiers.polled.0)
    }

    /// All the code that the run has had, oldest first.
    pub fn codes(&self) -> &[Arc<Compiled>] {
        self.tiers.as_ref().map_or(&[], |tiers| &tiers.installed.history)
    }

    /// Ends the run: writes the output that is still buffered, and sums up.
    pub fn finish(mut self, result: Result<(), Cause>) -> Outcome {
        let result = match result {
            Err(Cause::Output(_)) => result,
            // Lost output matters more than whatever else ended the run.
            _ => self.machine.streams.flush().and(result),
        };
        self.lap(self.reason);
        let codes = Vec::from_iter(self.codes().iter().map(|it| (it.tier(), it.compilation())));
        let (mut times, machine) = (self.stopwatch.finish(), self.machine);
        if let Some(times) = &mut times {
            codes.into_iter().for_each(|(tier, one)| times.add_compilation(tier, one));
        }
        Outcome {
            result: result.map_err(|cause| Stop { cause, place: machine.place() }),
            steps: self.counts.then_some(machine.steps),
            read_past_end: machine.streams.read_past_end,
            canvas: machine.memory.into_canvas(),
            times,
        }
    }

    fn lap(&mut self, activity: Activity) {
        self.stopwatch.lap(activity, self.machine.streams.waited);
    }

    /// Lets the tiers do their work, and times any compiling that comes of it.
    fn with_tiers<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Tiers, &mut Machine) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let Some(tiers) = &mut self.tiers else { return Ok(T::default()) };
        let result = work(tiers, &mut self.machine);
        if std::mem::take(&mut tiers.has_compiled) {
            self.lap(Activity::Compiling);
            // Compiling is no work for the timer to interrupt, so it counts as a safepoint's worth.
            self.machine.streams.safepoint()?;
        }
        result
    }

    /// Brings the code of the region up to date. If it has none, says how long to interpret it for.
    fn prepare(&mut self) -> Result<Option<u32>, Cause> {
        let id = self.segment.0;
        self.with_tiers(|tiers, machine| {
            tiers.collect(machine)?;
            let mut effort = None;
            // Installing code can cramp the line, which takes that code out of use again.
            for _ in 0..2 {
                if tiers.installed.of_region(id).is_none() {
                    effort = Some(tiers.reach(id, machine)?);
                }
            }
            Ok(effort.filter(|_| tiers.installed.of_region(id).is_none()))
        })
    }

    /// Code that can take the machine as it is, and where.
    fn entry(&mut self) -> Option<(Arc<Compiled>, Site)> {
        let (installed, machine) = (&self.tiers.as_ref()?.installed, &mut self.machine);
        let newest = installed.of_region(self.segment.0).filter(|_| machine.repeats_done == 0)?;
        for code in [newest].into_iter().chain(&newest.first) {
            if let Some(entry) = code.entry(machine.next).filter(|entry| machine.admits(entry)) {
                return installed.has(code).then(|| (code.clone(), entry.site));
            }
        }
        // To have gone back to the head of a loop is to be at its opening bracket, but for the
        // step.
        let code = installed.of_loop(machine.next).filter(|_| self.has_looped)?;
        machine.next -= 1;
        machine.refund();
        Some((code.clone(), code.entry(machine.next)?.site))
    }

    /// Interprets for `effort` ops in a region with no code, and else up to where an entry could
    /// be.
    fn interpret(&mut self, effort: Option<u32>) -> Result<(), Cause> {
        let ((id, segment), from) = (self.segment.clone(), self.machine.next);
        let (before, after) =
            self.breakpoints.split_at(self.breakpoints.partition_point(|&it| it <= from));
        let start = segment.start.max(before.last().map_or(0, |op| op + 1));
        let ops = start..segment.end.min(after.first().copied().unwrap_or(OpIndex::MAX));
        let has_code = self.tiers.is_some() && effort.is_none();
        let pointer = (self.reason != Activity::Reference).then_some(self.library.outline.home);
        let bounds = Bounds {
            ops,
            effort: effort.unwrap_or(BURST).min(BURST),
            is_one_run: has_code,
            pointer,
        };
        let spent = self.burst(&bounds)?;
        let Some(tiers) = &mut self.tiers else { return Ok(()) };
        if !has_code {
            tiers.add_heat(id, spent);
            self.reason = if tiers.has_failed(id) { Activity::NoCode } else { Activity::Cold };
        }
        self.has_looped = has_code && self.has_gone_round(from);
        self.lap(self.reason);
        if self.has_looped { self.note_iteration() } else { Ok(()) }
    }

    /// Whether a run of ops that started at `from` ended by going back to the head of a loop that
    /// could have code of its own.
    fn has_gone_round(&self, from: OpIndex) -> bool {
        let (program, head) = (self.machine.program, self.machine.next);
        let is_inside =
            |op| self.segment.1.contains(&op) && self.breakpoints.binary_search(&op).is_err();
        // A loop at the very start would be compiled for a machine that is all zeros.
        if head > from || head < 2 || self.machine.repeats_done != 0 || !is_inside(head - 1) {
            return false;
        }
        let (open, end) = (&program.ops()[head as usize - 1], program.links()[head as usize - 1]);
        let is_alike =
            |close: &crate::abi::Op| (close.left, close.steps) == (open.left, open.steps);
        open.code == Code::LOOP && is_inside(end) && is_alike(&program.ops()[end as usize])
    }

    fn note_iteration(&mut self) -> Result<(), Cause> {
        let (Some(tiers), (count, outermost)) = (&self.tiers, &mut self.caught) else {
            return Ok(());
        };
        let head = self.machine.next;
        if !tiers.has_tried_loop(head) {
            *outermost = Some(outermost.map_or(head, |it| it.min(head)));
        }
        *count += 1;
        if *count < if tiers.sampling.is_eager { 2 } else { CAUGHT } {
            return Ok(());
        }
        let (_, head) = std::mem::take(&mut self.caught);
        head.map_or(Ok(()), |head| {
            self.with_tiers(|tiers, machine| tiers.compile_loop(head, machine))
        })
    }

    /// Has the interpreter execute some ops, and deals with all that can follow from that.
    fn burst(&mut self, bounds: &Bounds) -> Result<u32, Cause> {
        if !self.counts {
            self.machine.steps = 0;
        }
        let effort = match self.machine.burst(bounds) {
            Err(Cause::StepLimit) if !self.counts => 1,
            Err(Cause::StepLimit)
                if !self.has_step_limit && self.machine.step_limit == u64::MAX =>
            {
                return Err(Cause::CountOverflow);
            }
            result => result?,
        };
        self.with_tiers(|tiers, machine| {
            tiers.reconcile(machine)?;
            machine.walled_move.take().map_or(Ok(()), |op| tiers.note_stop(op, machine))
        })?;
        self.ops_until_safepoint = self.ops_until_safepoint.saturating_sub(effort);
        if self.ops_until_safepoint == 0 && !self.machine.is_finished() {
            self.ops_until_safepoint = OPS_PER_SAFEPOINT;
            self.machine.streams.safepoint()?;
        }
        Ok(effort)
    }

    /// Runs compiled code, and meets its requests, until it gives the machine up. Says whether
    /// other code may take it straight away.
    fn run_compiled(
        &mut self,
        mut code: Arc<Compiled>,
        mut site: Site,
        look: &mut impl FnMut(&Self),
    ) -> Result<bool, Cause> {
        (self.has_looped, self.reason) = (false, Activity::Cold);
        if code.task.id.is_some() {
            self.caught = (0, None);
        }
        // No mark holds at an entry, since the code has not seen what the interpreter wrote.
        let mut has_marks = false;
        loop {
            self.machine.make_room(site);
            self.with_tiers(Tiers::reconcile)?;
            let tiers = self.tiers.as_ref().expect("only a run with tiers has code");
            if !code.suits(&self.machine.memory) {
                return Ok(true);
            }
            let context = &tiers.polled.0;
            if !has_marks {
                self.machine.clear_marks(context);
            }
            if tiers.sampling.is_impatient() {
                context.set(Field::SafepointRequested, 1);
            }
            // SAFETY: the code has been installed for this machine, has just been found to suit it,
            // and has room. The site is an entry that admits it, or that of the exit dealt with
            // below.
            let (exited, exit) =
                unsafe { self.machine.run_compiled(&tiers.installed, &code, context, site) };
            let (is_requested, request) = (safepoints::take_request(context), exit.request);
            (site, code) = (exit.site, exited.clone());
            self.lap(Activity::Code(code.tier()));
            look(self);

            if request == Request::Interpret && self.counts {
                self.machine.refund();
            } else if site.at.is_counted {
                self.machine.execute(&self.machine.program.ops()[site.at.op as usize])?;
            }
            if is_requested && !self.machine.is_finished() {
                self.machine.streams.safepoint()?;
            } else if self.machine.streams.pending >= Streams::FULL {
                self.machine.streams.flush()?;
            }
            has_marks = match request {
                Request::Safepoint if is_requested => {
                    self.sample(&mut code, &mut site).map(|()| false)?
                }
                Request::Safepoint => true,
                Request::Interpret if self.finish_op()? == site.at.op + 1 => false,
                Request::Interpret | Request::Link => return Ok(true),
                Request::Deoptimise(reason) => {
                    self.reason = activity(reason, code.task.plan.edges);
                    return Ok(false);
                }
            };
        }
    }

    /// Takes the sample at a safepoint, and moves to the newest code of the region if that has an
    /// entry here.
    #[cold]
    fn sample(&mut self, code: &mut Arc<Compiled>, site: &mut Site) -> Result<(), Cause> {
        let at = site.at;
        let is_at_entry = !at.is_counted && code.entry(at.op).is_some_and(|it| it.site.at == at);
        self.with_tiers(|tiers, machine| {
            let time = tiers.sampling.safepoint(&tiers.polled).filter(|_| tiers.tunes());
            tiers.collect(machine)?;
            let Some(id) = code.task.id else { return Ok(()) };
            if let Some(time) = time {
                tiers.note_sample(id, time, is_at_entry.then_some(at.focus), machine)?;
            }
            let Some(newest) = tiers.installed.of_region(id).filter(|it| !Arc::ptr_eq(it, code))
            else {
                return Ok(());
            };
            match newest.entry(at.op).filter(|entry| !at.is_counted && machine.admits(entry)) {
                Some(entry) => {
                    (*site, *code) = (entry.site, newest.clone());
                    tiers.sampling.set_searching(false);
                }
                None if time.is_some() => tiers.sampling.set_searching(true),
                None => {}
            }
            Ok(())
        })
    }

    /// Executes all of the next op for compiled code, and says which is next then.
    fn finish_op(&mut self) -> Result<OpIndex, Cause> {
        let code = self.machine.program.ops()[self.machine.next as usize].code;
        self.step()?;
        while self.machine.repeats_done != 0 {
            self.step()?;
        }
        let grows_canvas = code == Code::MOVE_ROW;
        self.lap(if grows_canvas { Activity::Canvas } else { Activity::Unlowered });
        Ok(self.machine.next)
    }
}

/// What the interpreter is doing after code with these edges has deoptimised.
fn activity(reason: Reason, edges: Edges) -> Activity {
    match (reason, edges) {
        (Reason::Fuel, _) => Activity::StepLimit,
        (Reason::Stop, _) | (_, Edges::Open) => Activity::Breakpoint,
        (_, Edges::Wall) => Activity::Wall,
        (_, Edges::Window) => Activity::MemoryLimit,
        (_, Edges::Grid) => Activity::Canvas,
    }
}
