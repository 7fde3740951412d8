//! Runs one program after another on the same cells.

use std::io::{Read, Write};

use crate::compiler::Plan;
use crate::engine::{CompileError, Executable, Outcome, Settings};
use crate::machine::{Limits, Tape};
use crate::program::Program;

/// A program that is compiled to go on from a [`Tape`], and to leave one.
///
/// The cells are no part of its code, so compiling takes no longer however many there are.
pub struct Continuation<'a> {
    executable: Executable,
    before: Option<&'a Tape>,
}

impl<'a> Continuation<'a> {
    /// Compiles a program. With no tape `before` it, it starts as it would by itself.
    /// Otherwise its cells are as wide as the tape's.
    pub fn new(
        program: &Program,
        settings: &Settings,
        before: Option<&'a Tape>,
    ) -> Result<Self, CompileError> {
        let Some(tape) = before else {
            return Ok(Self { executable: program.compile(settings)?, before });
        };
        let started = program.starting_from(tape.without_cells()).ok();
        let program =
            started.filter(|it| tape.suits(it.machine())).ok_or(CompileError::OtherTape)?;
        let settings = &Settings { width: Some(tape.width()), ..settings.clone() };
        let plan = Plan { starts_at_zero: false, ..program.plan(settings)? };
        Ok(Self { executable: program.compile_as(plan, settings)?, before })
    }

    /// The compiled program.
    pub fn executable(&self) -> &Executable {
        &self.executable
    }

    /// Runs the program, and gives the tape as far as it got; unless it could not start, or over
    /// [`Image::MOST_CELLS`](crate::Image::MOST_CELLS) cells are then in use.
    pub fn run(
        &self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        limits: &Limits,
    ) -> (Outcome, Option<Tape>) {
        let run =
            self.executable.fit_for(limits).start(input, output, limits).and_then(|mut run| {
                self.before.map_or(Ok(()), |tape| tape.lay(&mut run.machine.memory))?;
                Ok(run)
            });
        match run {
            Ok(mut run) => {
                let result = run.advance();
                let tape = Tape::of(&run.machine, self.before);
                (run.finish(result), tape)
            }
            Err(cause) => (Outcome::unstarted(cause), None),
        }
    }
}
