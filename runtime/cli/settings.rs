//! The flags that say how a program is compiled, and compiling it.

use brainprism_report::{ENGINES, LEVELS, WIDTHS};
use brainprism_runtime::{
    CompileError, Engine, Executable, Level, Pass, Program, Rules, Settings, Width,
};
use clap::builder::TypedValueParser;

use crate::Context;
use crate::failure::{Failure, Result, Status};
use crate::load::Subject;
use crate::machine::MachineArguments;
use crate::progress::Progress;
use crate::values::{among, one_of};

#[derive(clap::Args)]
#[group(skip)]
pub struct CompileArguments {
    /// What executes the program; auto is the JIT wherever it can run
    #[arg(long, value_parser = one_of(ENGINES), default_value = "auto")]
    engine: Engine,

    /// How hard the optimiser works
    #[arg(short = 'O', value_parser = one_of(LEVELS), default_value = "2")]
    level: Level,

    #[command(flatten)]
    pub machine: MachineArguments,

    /// Leave out an optimiser pass, to find a miscompilation or to measure its worth
    #[arg(long, value_name = "PASS", value_parser = optional_pass(), value_delimiter = ',', hide_short_help = true)]
    disable_pass: Vec<Pass>,

    /// The most ops that are compiled as one region
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1 << 20), hide_short_help = true)]
    region_ops: Option<u32>,
}

impl CompileArguments {
    pub fn settings(&self) -> Settings {
        let mut settings = self.machine.settings();
        (settings.engine, settings.level) = (self.engine, self.level);
        (settings.disabled_passes, settings.region_ops) =
            (self.disable_pass.clone(), self.region_ops);
        settings
    }
}

impl Subject {
    /// Compiles the program, with a note if it has to do without the JIT.
    pub fn compile(&self, settings: &Settings, context: &Context) -> Result<Executable> {
        self.compile_by(|program| program.compile(settings), |it| it, context)
    }

    /// As [`Self::compile`], for a way of compiling whose result holds the `executable`.
    pub fn compile_by<T>(
        &self,
        compile: impl FnOnce(&Program) -> std::result::Result<T, CompileError>,
        executable: impl FnOnce(&T) -> &Executable,
        context: &Context,
    ) -> Result<T> {
        let _progress =
            Progress::start(context.reporter.silent, format!("compiling {}", self.source.name()));
        let compiled = compile(&self.loaded.program).map_err(|it| self.refusal(&it))?;
        if let Some(reason) = &executable(&compiled).stats().no_jit {
            context
                .reporter
                .note(format!("using the interpreter, as the JIT cannot run here: {reason}"));
        }
        Ok(compiled)
    }

    /// The program, carrying the machine of these settings.
    pub fn on_machine(&self, settings: &Settings) -> Result<Program> {
        let program = &self.loaded.program;
        self.rules(settings)?;
        program
            .with_flags(program.flags_under(settings))
            .map_err(|_| self.lacks(program.width_under(settings)))
    }

    /// The rules that the program will run by.
    pub fn rules(&self, settings: &Settings) -> Result<Rules> {
        self.loaded.program.rules_under(settings).map_err(|it| self.refusal(&it.into()))
    }

    /// What to tell the user when the program cannot be compiled as asked.
    pub fn refusal(&self, error: &CompileError) -> Failure {
        match *error {
            CompileError::Width(width) => self.lacks(width),
            CompileError::Rules(it) => {
                let message = brainprism_report::conflicting(it, &self.loaded.dialect);
                Failure::of(Status::Usage, &message, None)
            }
            CompileError::CallsDialect => Failure::new(Status::Failed, error.to_string())
                .help(format!("hand it on with brainprism and {}", self.loaded.dialect.origin())),
            _ => Failure::new(Status::Failed, error.to_string())
                .help("--engine interp runs the program without it"),
        }
    }

    fn lacks(&self, width: Width) -> Failure {
        let allowed = WIDTHS.iter().filter(|(_, width)| self.loaded.program.allows(*width));
        let allowed = Vec::from_iter(allowed.map(|&(name, _)| name)).join(" or ");
        let dialect = self.loaded.dialect.name();
        Failure::new(Status::Usage, format!("{dialect} has no {}-bit cells", width.bits()))
            .help(format!("--cell can be {allowed} in this dialect"))
    }
}

fn optional_pass() -> impl TypedValueParser<Value = Pass> {
    among(Pass::ALL, |pass| pass.is_optional())
}
