//! A run that can be paused: at full speed up to a step or a breakpoint, or one command at a time.

use std::io::{ErrorKind, Read, Write};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::{Command, Passage, State};
use crate::abi::Place;
use crate::compiler::{Counting, Plan};
use crate::engine::{CompileError, Executable, Outcome, Run, Settings};
use crate::machine::{Cause, Change, Limits, Watch, Watchpoint};
use crate::program::Program;

/// A loop that ends within this many steps is not worth compiling a stop for.
const STEPS_BY_HAND: u64 = 1 << 12;

/// A program that is compiled to count its steps and to stop at its breakpoints.
pub struct Stepper {
    executable: Executable,
    /// The `x` and `y` of each breakpoint. A pixel is one place, whichever way it is crossed.
    places: FxHashSet<(u32, u32)>,
    watchpoint: Option<Watchpoint>,
}

impl Stepper {
    /// Compiles a program. Each breakpoint is the place of a [`Command`].
    pub fn new(
        program: &Program,
        settings: &Settings,
        breakpoints: &[Place],
    ) -> Result<Self, CompileError> {
        Self::watching(program, settings, breakpoints, None)
    }

    /// As [`Stepper::new`], and with a watchpoint for [`Session::go_to_change`]. The code for that is
    /// slower, whichever way it is run.
    pub fn watching(
        program: &Program,
        settings: &Settings,
        breakpoints: &[Place],
        watchpoint: Option<Watchpoint>,
    ) -> Result<Self, CompileError> {
        let settings = &Settings { count_steps: true, ..settings.clone() };
        let places: FxHashSet<_> = breakpoints.iter().map(|place| (place.x, place.y)).collect();
        let (mut ops, as_run) = (Vec::new(), program.as_run(settings));
        for (index, op) in (0..).zip(as_run.each_op()).take_while(|_| !places.is_empty()) {
            let mut commands = super::places::commands_of(&as_run, [op].into_iter());
            if commands.any(|it| places.contains(&(it.place.x, it.place.y))) {
                ops.push(index);
            }
        }
        let (counting, breakpoints) = (Counting::Steps, ops[..].into());
        let plan = Plan {
            counting,
            breakpoints,
            watchpoint: watchpoint.clone(),
            ..program.plan(settings)?
        };
        Ok(Self { executable: program.compile_as(plan, settings)?, places, watchpoint })
    }

    /// The compiled program.
    pub fn executable(&self) -> &Executable {
        &self.executable
    }

    /// Sets up a fresh machine, paused before its first command.
    pub fn start<'a>(
        &'a self,
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
        limits: &Limits,
    ) -> Result<Session<'a>, Cause> {
        let run = self.executable.start(input, output, limits)?;
        let mut session =
            Session { stepper: self, limit: run.machine.step_limit, run, printed: Vec::new() };
        session.finish_command()?;
        Ok(session)
    }
}

/// Why a session that could go on, or has no need to, came back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// It has taken the steps that were asked for.
    Arrived,
    /// The next command has a breakpoint.
    Breakpoint,
    /// The program has finished.
    Finished,
}

/// A run, paused between two commands. It only goes forwards: to go back, start another.
///
/// After an error its state can still be read, but all that is left to do is [`Session::finish`].
/// Three leave the machine whole and able to go on: [`Cause::Cancelled`], [`Cause::TimeLimit`], and a
/// [`Cause::Input`] that [would block](ErrorKind::WouldBlock), after which the read is still next.
pub struct Session<'a> {
    stepper: &'a Stepper,
    run: Run<'a>,
    /// The run's own step limit. The machine's is lowered to wherever the next pause is.
    limit: u64,
    printed: Vec<u8>,
}

impl<'a> Session<'a> {
    /// The machine as it is now.
    pub fn state(&self) -> State<'_, 'a> {
        State(&self.run.machine)
    }

    /// Runs at full speed, past any breakpoint, until `steps` have been taken since the start.
    pub fn go_to(&mut self, steps: u64) -> Result<Pause, Cause> {
        self.run_until(steps, false, None)
    }

    /// As [`Session::go_to`], but stops before a command that has a breakpoint.
    ///
    /// That may be the very next one: to go on from a breakpoint, [step](Session::step) first.
    pub fn go_to_breakpoint(&mut self, steps: u64) -> Result<Pause, Cause> {
        self.run_until(steps, true, None)
    }

    /// As [`Session::go_to_breakpoint`], but also stops once a loop has been left by its end.
    pub fn go_through(&mut self, passage: &Passage, steps: u64) -> Result<Pause, Cause> {
        self.run_until(steps, true, Some(passage))
    }

    /// Replaces the time limit by one that starts now.
    pub fn allow(&mut self, time: Duration) {
        self.run.machine.streams.allow(time);
    }

    /// Lets a run that was cancelled or out of time go on for this long, whatever its cancel switch
    /// says. Gives false, and does nothing, if it was stopped while it waited for a stream.
    pub fn reprieve(&mut self, time: Duration) -> bool {
        let can_go_on = !self.run.machine.streams.is_stalled;
        if can_go_on {
            self.run.machine.streams.reprieve(time);
        }
        can_go_on
    }

    /// As [`Session::go_to`], but stops after a command that meets the stepper's watchpoint, and says
    /// what that did.
    pub fn go_to_change(&mut self, steps: u64) -> Result<Option<Change>, Cause> {
        let point = self.stepper.watchpoint.clone();
        self.run.machine.watch = point.map(|point| Watch { point, met: None });
        let result = self.run_until(steps, false, None);
        let met = self.run.machine.watch.take().and_then(|watch| watch.met);
        result.map(|_| met)
    }

    /// Executes one command and says which it was, or nothing if the program has finished.
    pub fn step(&mut self) -> Result<Option<Command<'a>>, Cause> {
        let Some(command) = self.state().next() else { return Ok(None) };
        self.run.machine.step_limit = self.steps_after_next().min(self.limit);
        self.run.machine.streams.copy = Some(Vec::new());
        let result = self.run.step().and_then(|()| self.finish_command());
        self.printed = self.run.machine.streams.copy.take().unwrap_or_default();
        result.map(|()| Some(command)).inspect_err(|cause| self.undo_blocked_read(cause))
    }

    /// What the last [step](Session::step) printed.
    pub fn printed(&self) -> &[u8] {
        &self.printed
    }

    /// Writes the output that is buffered, and looks at the clock and the cancel switch.
    pub fn safepoint(&mut self) -> Result<(), Cause> {
        self.run.machine.streams.safepoint()
    }

    /// Ends the run, with the error that a call above gave, if any.
    pub fn finish(self, result: Result<(), Cause>) -> Outcome {
        self.run.finish(result)
    }

    fn run_until(
        &mut self,
        goal: u64,
        heeds_breakpoints: bool,
        passage: Option<&Passage>,
    ) -> Result<Pause, Cause> {
        let by_hand_until =
            passage.map_or(0, |_| self.state().steps().saturating_add(STEPS_BY_HAND));
        while let Some(Command { place, .. }) = self.state().next() {
            if heeds_breakpoints && self.stepper.places.contains(&(place.x, place.y)) {
                return Ok(Pause::Breakpoint);
            }
            let after = self.steps_after_next();
            let is_met = self.run.machine.watch.as_ref().is_some_and(|it| it.met.is_some());
            if after > goal || is_met || passage.is_some_and(|it| it.is_over(self.state())) {
                return Ok(Pause::Arrived);
            }
            // The engine stops before a whole op, of whose commands any may be the one.
            if after >= self.limit || after < by_hand_until || self.run.is_at_stop() {
                self.step()?;
                continue;
            }
            self.run.machine.step_limit = goal.min(self.limit);
            self.run.stop_also_at(passage.map(Passage::exit));
            let result = self.run.advance().and_then(|()| self.finish_command());
            match result.inspect_err(|cause| self.undo_blocked_read(cause)) {
                Ok(()) | Err(Cause::StepLimit) => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(Pause::Finished)
    }

    fn undo_blocked_read(&mut self, cause: &Cause) {
        let would_block = matches!(cause, Cause::Input(it) if it.kind() == ErrorKind::WouldBlock);
        let is_cut_short = matches!(cause, Cause::Cancelled | Cause::TimeLimit)
            && self.state().next().is_some()
            && self.state().is_about_to_read();
        if (would_block || is_cut_short) && std::mem::take(&mut self.run.machine.has_failed) {
            self.run.machine.refund();
        }
    }

    fn steps_after_next(&self) -> u64 {
        let machine = &self.run.machine;
        let op = machine.program.packed().get(machine.next);
        machine.steps.saturating_add(op.map_or(0, |op| op.steps.into()))
    }

    /// Executes the ops that take no step, which belong to the command before them.
    fn finish_command(&mut self) -> Result<(), Cause> {
        let ops = self.run.machine.program.packed();
        while ops.get(self.run.machine.next).is_some_and(|op| op.steps == 0) {
            self.run.step()?;
        }
        Ok(())
    }
}
