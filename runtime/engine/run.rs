//! One run, in which compiled code and the interpreter take turns.

use std::io::{Read, Write};
use std::sync::Arc;

use super::Executable;
use super::compiled::Compiled;
use super::ticker::Ticking;
use super::tuning::Tuner;
use crate::compiler::Counting;
use crate::compiler::backend::{Context, Field};
use crate::compiler::codegen::{OsrEntry, Request, Site};
use crate::machine::{Cause, Limits};
use crate::machine::{Machine, Memory, Streams};
use crate::program::OpIndex;

/// How many ops the interpreter executes between looks at the clock: a few milliseconds' worth.
const OPS_PER_TICK: u32 = 1 << 19;

/// How many steps unoptimised code takes before the optimised code is tried again.
const DETOUR_STEPS: u64 = 1 << 28;

pub(crate) struct Run<'a> {
    pub machine: Machine<'a>,
    executable: &'a Executable,
    /// How far the memory lets code stray.
    slack: u64,
    /// The code, for as long as it can be used.
    compiled: Option<(&'a Compiled, Ticking)>,
    tuner: Option<Tuner<'a>>,
    ops_since_tick: u32,
}

impl<'a> Run<'a> {
    /// Sets up a fresh machine. If `compiled` does not count steps, there must be no step limit.
    pub fn new(
        executable: &'a Executable,
        compiled: Option<&'a Compiled>,
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
        limits: &Limits,
    ) -> Result<Self, Cause> {
        let Executable { program, plan, eof, .. } = executable;
        let compiled = compiled.and_then(|it| Some((it, Ticking::new()?)));
        let tuner = compiled.as_ref().and_then(|(it, ticking)| Tuner::new(executable, it, ticking));
        let slack = u64::MAX;
        let memory = Memory::new(program.machine(), plan.width, limits.memory)?;
        let mut machine = Machine::new(program, memory, Streams::new(input, output, limits), *eof)?;
        machine.step_limit = limits.steps.unwrap_or(u64::MAX);
        if plan.counting == Counting::Tallies {
            machine.tallies = vec![0; program.ops().len()];
        }
        Ok(Self { machine, executable, slack, compiled, tuner, ops_since_tick: 0 })
    }

    /// Runs as fast as can be, until the program has finished or a breakpoint is next.
    ///
    /// After [`Cause::StepLimit`] the machine is whole: raise the limit, and it can go on.
    pub fn advance(&mut self) -> Result<(), Cause> {
        self.advance_with(&mut |_| {})
    }

    /// As [`Run::advance`], and shows `look` the run whenever the host has it.
    pub fn advance_with(&mut self, look: &mut impl FnMut(&Self)) -> Result<(), Cause> {
        let (breakpoints, mut interpreted) = (&self.executable.plan.breakpoints[..], 0_u32);
        loop {
            interpreted += 1;
            if let Some(entry) = self.entry() {
                self.run_from(entry, look)?;
                interpreted = 0;
            } else if interpreted == OPS_PER_TICK {
                self.detour(look)?;
                interpreted = 0;
            }
            look(self);
            let is_at_break = self.machine.repeats_done == 0
                && breakpoints.binary_search(&self.machine.next).is_ok();
            if self.machine.is_finished() || is_at_break {
                return Ok(());
            }
            self.step()?;
        }
    }

    /// Goes some way in unoptimised code, if there can be any.
    ///
    /// A summary of loops is taken whole or not at all. When the step limit falls inside one, all
    /// the steps up to the limit would otherwise be the interpreter's, and they may be billions.
    #[cold]
    fn detour(&mut self, look: &mut impl FnMut(&Self)) -> Result<(), Cause> {
        let Some((code, _)) = &mut self.compiled else { return Ok(()) };
        let (usual, limit) = (*code, self.machine.step_limit);
        match self.executable.unoptimised(&usual.plan) {
            Some(plain) if plain.slack <= self.slack => *code = plain,
            _ => return Ok(()),
        }
        self.machine.step_limit = limit.min(self.machine.steps.saturating_add(DETOUR_STEPS));
        let tuner = self.tuner.take();
        let result = self.advance_with(look);
        (self.machine.step_limit, self.tuner) = (limit, tuner);
        self.compiled.iter_mut().for_each(|(code, _)| *code = usual);
        self.keep_code_suitable();
        if matches!(result, Err(Cause::StepLimit)) { Ok(()) } else { result }
    }

    /// The code in use, and the context that it runs on.
    pub fn code(&self) -> Option<(&'a Compiled, &Arc<Context>)> {
        self.compiled.as_ref().map(|(compiled, Ticking(context))| (*compiled, context))
    }

    /// Has the interpreter execute the next op, or as much of it as [`Machine::step`] does.
    #[inline]
    pub fn step(&mut self) -> Result<(), Cause> {
        let tallied = self.tallied_run();
        let result = self.machine.step();
        self.keep_code_suitable();
        if let Some(op) = tallied.filter(|_| !matches!(result, Err(Cause::StepLimit))) {
            self.machine.tallies[op] += 1;
        }
        self.ops_since_tick += 1;
        if self.ops_since_tick == OPS_PER_TICK && result.is_ok() {
            self.ops_since_tick = 0;
            return self.machine.streams.tick();
        }
        result
    }

    /// The straight run that the next op begins, if such are being tallied.
    #[inline]
    fn tallied_run(&self) -> Option<usize> {
        let Machine { tallies, program, next, repeats_done, .. } = &self.machine;
        let begins = !tallies.is_empty() && *repeats_done == 0 && program.starts_run(*next);
        begins.then_some(*next as usize)
    }

    #[inline]
    fn entry(&self) -> Option<&'a OsrEntry> {
        let (machine, (compiled, _)) = (&self.machine, self.compiled.as_ref()?);
        let may_be_one = machine.repeats_done == 0 && machine.program.starts_run(machine.next);
        may_be_one.then(|| compiled.entry(machine.next))?.filter(|entry| machine.admits(entry))
    }

    /// Runs compiled code, meeting its requests, until it deoptimises.
    fn run_from(&mut self, entry: &OsrEntry, look: &mut impl FnMut(&Self)) -> Result<(), Cause> {
        let mut site = entry.site;
        if let Some((_, Ticking(context))) = &self.compiled {
            self.machine.clear_marks(context);
        }
        while let &Some((compiled, Ticking(ref context))) = &self.compiled {
            look(self);
            self.machine.memory.allow_for(compiled.slack as usize)?;
            if !self.machine.make_comfortable(site) {
                self.compiled = None;
                break;
            }
            if self.tuner.as_ref().is_some_and(Tuner::is_impatient) {
                context.set(Field::SafepointRequested, 1);
            }
            // SAFETY: the machine was made for this code, and has just been found not to be
            // cramped. The site is an entry that admits it, or that of the exit dealt with below.
            let exit = unsafe { self.machine.run_compiled(compiled, context, site) };
            let (counting, has_rung) = (compiled.plan.counting, take_ring(context));
            site = exit.site;
            if exit.request == Request::Interpret {
                self.refund(counting);
            } else if site.at.is_counted {
                self.machine.execute(&self.machine.program.ops()[site.at.op as usize])?;
            }
            let streams = &mut self.machine.streams;
            if has_rung && (site.at.op as usize) < self.machine.program.ops().len() {
                streams.tick()?;
            } else if streams.pending >= Streams::FULL {
                streams.flush()?;
            }
            match exit.request {
                Request::Safepoint if has_rung => site = self.tune(site).unwrap_or(site),
                Request::Safepoint => {}
                Request::Interpret
                    if self.finish_op()? == site.at.op + 1 && self.is_in(compiled) => {}
                _ => break,
            }
        }
        Ok(())
    }

    /// Tells the tuner of a tick. If that changes the code, says where to go on in the new.
    #[cold]
    fn tune(&mut self, site: Site) -> Option<Site> {
        let at_head = self.entry().filter(|_| !site.at.is_counted).map(|entry| entry.site.at.focus);
        let (tuner, (compiled, ticking)) = (self.tuner.as_mut()?, self.compiled.as_mut()?);
        let tuned = tuner.tick(&self.machine, at_head, ticking)?;
        let entry = at_head.and(tuned.entry(site.at.op))?;
        let has_room = tuned.slack <= self.slack
            && tuned.spacing.is_none_or(|spacing| self.machine.memory.adopt(spacing));
        // The marks are of no use to new code, nor to old code if the cells have moved.
        self.machine.clear_marks(&ticking.0);
        if has_room {
            self.machine.admits(entry).then(|| *compiled = tuned)?;
        }
        tuner.settle();
        has_room.then_some(entry.site)
    }

    /// Goes back to the first code if the interpreter has laid a grid out anew.
    #[inline]
    fn keep_code_suitable(&mut self) {
        if let (Some((compiled, _)), Some(tuner)) = (&mut self.compiled, &mut self.tuner)
            && !compiled.suits(&self.machine)
        {
            *compiled = tuner.first;
            tuner.start_again();
        }
    }

    fn is_in(&self, code: &Compiled) -> bool {
        self.compiled.as_ref().is_some_and(|(in_use, _)| std::ptr::eq(*in_use, code))
    }

    /// Takes back what compiled code charged for the next op, which it did not execute after all.
    fn refund(&mut self, counting: Counting) {
        let op = &self.machine.program.ops()[self.machine.next as usize];
        if counting != Counting::Nothing {
            self.machine.steps -= u64::from(op.steps) * u64::from(op.repeat);
        }
        if let Some(op) = self.tallied_run() {
            self.machine.tallies[op] -= 1;
        }
    }

    /// Executes all of the next op, and says which is next then.
    fn finish_op(&mut self) -> Result<OpIndex, Cause> {
        self.step()?;
        while self.machine.repeats_done != 0 {
            self.step()?;
        }
        Ok(self.machine.next)
    }
}

fn take_ring(context: &Context) -> bool {
    let has_rung = context.get(Field::SafepointRequested) != 0;
    context.set(Field::SafepointRequested, 0);
    has_rung
}
