//! The flags that say how a program is compiled.

use brainprism_report::{ENGINES, LEVELS};
use brainprism_runtime::{Engine, Level, Pass, Settings};
use clap::builder::TypedValueParser;

use super::machine::MachineArguments;
use super::values::{among, one_of};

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

fn optional_pass() -> impl TypedValueParser<Value = Pass> {
    among(Pass::ALL, |pass| pass.is_optional())
}
