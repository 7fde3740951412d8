//! `run`: the default command.

mod simplify;
mod watch;

use std::time::Instant;

use brainprism_runtime::Listing;

use crate::Context;
use crate::commands::run::watch::WatchArguments;
use crate::execution::ExecutionArguments;
use crate::flags::load::SourceArguments;
use crate::flags::settings::CompileArguments;
use crate::output::failure::Result;
use crate::output::{files, report};

use brainprism_report::stats;

pub const ABOUT: &str = "Run a program (the default command)";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    compile: CompileArguments,
    #[command(flatten)]
    execution: ExecutionArguments,
    #[command(flatten)]
    watch: WatchArguments,

    /// Print the commands alone, and do not run
    #[arg(short, long)]
    simplify: bool,

    /// Report the dialect, the engine, the code, and where the time went
    #[arg(long)]
    stats: bool,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let start = Instant::now();
        self.execution.limits.allow_timer();
        let alarm = self.execution.limits.limit_loading();
        let unbalanced = |it: &Listing| match self.simplify {
            true => files::print_text(&(simplify::by_names(&it.ops, &it.commands) + "\n")),
            false => Ok(()),
        };
        let mut subject = self.source.load_with(None, unbalanced, context)?;
        if self.simplify {
            return files::print_text(&(simplify::commands_alone(&subject, context) + "\n"));
        }
        let loaded = Instant::now();
        let mut settings = self.execution.prepare(&self.compile, &mut subject)?;
        settings.measure_times = self.stats;
        let runner = self.watch.compile(&subject, &settings, context)?;
        let compiled = Instant::now();
        let mut execution = self.execution.begin(&subject, &settings, context)?;
        drop(alarm);
        let outcome = runner.run(&subject, &mut execution);
        if self.stats {
            let times = [loaded - start, compiled - loaded, compiled.elapsed()];
            execution.output.end_line();
            report::print(&stats::table(&subject, runner.executable().stats(), times, &outcome));
        }
        // The process is about to end, which unmaps the code of all regions at once.
        std::mem::forget(runner);
        execution.conclude(outcome)
    }
}
