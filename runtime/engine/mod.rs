//! Compiling a program and running it: the library's front door.

mod outcome;
mod settings;

use std::io::{Read, Write};

pub use outcome::{Cause, Outcome, Stop};
pub use settings::{Cancel, Engine, Eof, Level, Limits, Settings, Width};

use crate::abi::Place;
use crate::machine::{Machine, Memory, Streams};
use crate::program::Program;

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

/// An architecture that code can be generated for, on any host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// x86-64.
    X86_64,
    /// 64-bit Arm.
    Aarch64,
}

impl Target {
    /// The architecture of this machine, if the JIT supports it.
    pub const HOST: Option<Self> = if cfg!(target_arch = "x86_64") {
        Some(Self::X86_64)
    } else if cfg!(all(target_arch = "aarch64", target_endian = "little")) {
        Some(Self::Aarch64)
    } else {
        None
    };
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
    settings: Settings,
    width: Width,
    stats: Stats,
}

impl Program {
    /// Compiles the program.
    pub fn compile(&self, settings: &Settings) -> Result<Executable, CompileError> {
        let width = self.width(settings)?;
        let interpreted_ops = self.ops().len();
        let stats =
            Stats { engine: Engine::Interpreter, no_jit: None, code_bytes: 0, interpreted_ops };
        Ok(Executable { program: self.clone(), settings: settings.clone(), width, stats })
    }

    /// The optimised program as text. `locate` says how a place is written.
    pub fn dump_ir(
        &self,
        settings: &Settings,
        locate: &dyn Fn(Place) -> String,
    ) -> Result<String, CompileError> {
        self.width(settings).map(|_| self.dump(locate))
    }

    /// The machine code for `target` as text. `locate` says how a place is written.
    pub fn dump_assembly(
        &self,
        _settings: &Settings,
        target: Target,
        _locate: &dyn Fn(Place) -> String,
    ) -> Result<String, CompileError> {
        Err(CompileError::NoJit(format!("there is no back end for {target:?}")))
    }

    fn width(&self, settings: &Settings) -> Result<Width, CompileError> {
        let is_allowed = |width: &Width| self.machine().widths & width.bits() != 0;
        let narrowest = Width::ALL.into_iter().find(is_allowed).unwrap_or(Width::Bits8);
        let width = settings.width.unwrap_or(narrowest);
        if is_allowed(&width) { Ok(width) } else { Err(CompileError::Width(width)) }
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
        let memory = match Memory::new(self.program.machine(), self.width, limits.memory, 0) {
            Ok(memory) => memory,
            Err(cause) => {
                let result = Err(Stop { cause, place: None });
                return Outcome { result, steps: None, canvas: None, read_past_end: false };
            }
        };
        let streams = Streams::new(&mut input, &mut output, limits);
        let mut machine = Machine::new(&self.program, memory, streams, self.settings.eof);
        machine.step_limit = limits.steps.unwrap_or(u64::MAX);
        let mut run = || {
            let mut count = 0u32;
            while !machine.is_finished() {
                machine.step()?;
                count = count.wrapping_add(1);
                if count.is_multiple_of(1 << 20) {
                    machine.streams.tick()?;
                }
            }
            Ok(())
        };
        let result = run();
        machine.finish(result, self.settings.count_steps || limits.steps.is_some())
    }
}
