//! Compiling a program and running it: the library's front door.

mod compiled;
mod dump;
mod run;
mod settings;
mod ticker;
mod transfer;
mod tuning;

use std::io::{Read, Write};
use std::sync::OnceLock;

pub(crate) use compiled::Compiled;
pub(crate) use run::Run;
pub use settings::{Engine, Settings, Tuning};

use crate::abi::Shape;
use crate::compiler::ir::Edges;
use crate::compiler::{Counting, Level, Passes, Plan};
use crate::machine::{Cause, Eof, Limits, Outcome};
use crate::program::{Program, Width};

/// Why a program could not be compiled as asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompileError {
    /// The dialect does not allow cells of this width.
    #[error("this dialect has no {}-bit cells", .0.bits())]
    Width(Width),
    /// [`Engine::Jit`] was asked for, and cannot work here.
    #[error("the JIT cannot run here: {0}")]
    NoJit(String),
}

/// What compiling a program came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stats {
    /// The engine in use; never [`Engine::Auto`].
    pub engine: Engine,
    /// Why [`Engine::Auto`] could not have the JIT.
    pub no_jit: Option<String>,
    /// The size of the compiled code.
    pub code_bytes: usize,
    /// How many of the program's ops the compiled code calls the interpreter for.
    pub interpreted_ops: usize,
}

/// A compiled program, which can be run any number of times, on any number of threads at once.
pub struct Executable {
    program: Program,
    plan: Plan,
    eof: Eof,
    tuning: Tuning,
    /// Nothing for the interpreter without the optimiser, which runs the ops as they are.
    compiled: Option<Compiled>,
    /// The same, compiled to count steps when a run first has a limit on them.
    counting: OnceLock<Option<Compiled>>,
    /// The same, unoptimised, when a run that counts first needs a detour.
    unoptimised: OnceLock<Option<Compiled>>,
    stats: Stats,
}

impl Program {
    /// Compiles the program.
    pub fn compile(&self, settings: &Settings) -> Result<Executable, CompileError> {
        self.compile_as(self.plan(settings)?, settings)
    }

    /// Compiles to a plan, with the engine and the end of input that `settings` has.
    pub(crate) fn compile_as(
        &self,
        plan: Plan,
        settings: &Settings,
    ) -> Result<Executable, CompileError> {
        let compile = |engine| Compiled::new(self, plan.clone(), engine);
        let native = (settings.engine != Engine::Interpreter).then(|| compile(Engine::Jit));
        let (engine, no_jit, compiled) = match native.transpose() {
            Ok(Some(compiled)) => (Engine::Jit, None, Some(compiled)),
            Err(reason) if settings.engine == Engine::Jit => {
                return Err(CompileError::NoJit(reason));
            }
            other => {
                let bytecode = (plan.level > Level::O0).then(|| compile(Engine::Interpreter));
                (Engine::Interpreter, other.err(), bytecode.and_then(Result::ok))
            }
        };
        let code_bytes = compiled.as_ref().map_or(0, |it| it.code.bytes());
        let interpreted_ops = compiled.as_ref().map_or(self.ops().len(), |it| it.map.interpreted);
        let stats = Stats { engine, no_jit, code_bytes, interpreted_ops };
        let (program, eof, counting) = (self.clone(), settings.eof, OnceLock::new());
        Ok(Executable {
            program,
            plan,
            eof,
            tuning: settings.tuning,
            compiled,
            counting,
            unoptimised: OnceLock::new(),
            stats,
        })
    }

    pub(crate) fn plan(&self, settings: &Settings) -> Result<Plan, CompileError> {
        let is_allowed = |width: &Width| self.machine().widths & width.bits() != 0;
        let narrowest = Width::ALL.into_iter().find(is_allowed).unwrap_or(Width::Bits8);
        let width = settings.width.unwrap_or(narrowest);
        if !is_allowed(&width) {
            return Err(CompileError::Width(width));
        }
        let counting = if settings.count_steps { Counting::Steps } else { Counting::Nothing };
        Ok(Plan {
            level: settings.level,
            passes: Passes::of(|pass| {
                settings.level.runs(pass)
                    && !(pass.is_optional() && settings.disabled_passes.contains(&pass))
            }),
            width,
            eof: settings.eof,
            edges: match self.machine().shape {
                Shape::WALLED_LINE => Edges::Wall,
                Shape::GRID => Edges::Grid,
                _ => Edges::Open,
            },
            walled_moves: Vec::new(),
            counting,
            breakpoints: Vec::new(),
            explains: false,
            is_flat: false,
            snapshots: Vec::new(),
            seeds: Vec::new(),
        })
    }
}

impl Executable {
    /// What compiling came to.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Runs the program on a fresh machine.
    ///
    /// Both streams are buffered here, so `input` may be read further than the program gets. The
    /// output is flushed before each read from `input`, every few tens of milliseconds, and at the
    /// end. Whenever a stream fails with [`Interrupted`](std::io::ErrorKind::Interrupted), the time
    /// limit and the cancel switch are checked, and it is tried again.
    pub fn run(&self, mut input: impl Read, mut output: impl Write, limits: &Limits) -> Outcome {
        match self.start(&mut input, &mut output, limits) {
            Ok(mut run) => {
                let result = run.advance();
                let counted = self.plan.counting != Counting::Nothing || limits.steps.is_some();
                run.machine.finish(result, counted)
            }
            Err(cause) => Outcome::unstarted(cause),
        }
    }

    /// Code that counts as that of `plan` does, with no loop put in closed form; nothing if it
    /// counts nothing, or is such code itself.
    fn unoptimised(&self, plan: &Plan) -> Option<&Compiled> {
        let compile = || {
            let plan = Plan {
                level: Level::O0,
                passes: Passes::of(|it| Level::O0.runs(it)),
                explains: false,
                counting: plan.counting,
                ..self.plan.clone()
            };
            Compiled::new(&self.program, plan, self.stats.engine).ok()
        };
        let is_of_use = plan.counting != Counting::Nothing && plan.level > Level::O0;
        is_of_use.then(|| self.unoptimised.get_or_init(compile))?.as_ref()
    }

    /// The first code, if there is any, and then all that has been tuned from it.
    pub(crate) fn generations(&self) -> impl Iterator<Item = &Compiled> {
        self.compiled.iter().flat_map(Compiled::generations)
    }

    pub(crate) fn start<'a>(
        &'a self,
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
        limits: &Limits,
    ) -> Result<Run<'a>, Cause> {
        let must_recompile = limits.steps.is_some() && self.plan.counting == Counting::Nothing;
        let compiled = match &self.compiled {
            Some(_) if must_recompile => self.counting.get_or_init(|| {
                let plan = Plan { counting: Counting::Steps, ..self.plan.clone() };
                Compiled::new(&self.program, plan, self.stats.engine).ok()
            }),
            compiled => compiled,
        };
        Run::new(self, compiled.as_ref(), input, output, limits)
    }
}
