//! `run`: the default command.

use std::time::{Duration, Instant};

use brainprism_os as os;
use brainprism_runtime::abi::Medium;
use brainprism_runtime::{Executable, Layout};

use crate::execution::ExecutionArguments;
use crate::failure::Result;
use crate::load::{SourceArguments, Subject};
use crate::settings::CompileArguments;
use crate::watch::WatchArguments;
use crate::{Context, files, report};
use brainprism_report::ENGINES;
use brainprism_report::word_for;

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

    /// Report the dialect, the engine, the times and the size of the code
    #[arg(long)]
    stats: bool,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let start = Instant::now();
        // A run with a deadline must be looked at even while it gets no processor time.
        if !self.execution.has_deadline() {
            os::signals::allow_timer();
        }
        let alarm = self.execution.limit_loading();
        let subject = self.source.load(context)?;
        if self.simplify {
            return files::print_text(&(commands_alone(&subject, context) + "\n"));
        }
        let loaded = Instant::now();
        let mut settings = self.compile.settings();
        settings.count_steps = self.execution.max_steps.is_some();
        let runner = self.watch.compile(&subject, &settings, context)?;
        let compiled = Instant::now();
        let mut execution = self.execution.begin(&subject, context)?;
        drop(alarm);
        let outcome = runner.run(&subject, &mut execution);
        if self.stats {
            let times = [loaded - start, compiled - loaded, compiled.elapsed()];
            execution.output.end_line();
            report::print(&statistics(&subject, runner.executable(), times, outcome.steps));
        }
        execution.conclude(outcome)
    }
}

/// A text dialect that can write is the best judge of what its commands need around them.
fn commands_alone(subject: &Subject, context: &Context) -> String {
    let (program, dialect) = (&subject.loaded.program, &subject.loaded.dialect);
    if dialect.medium() == Medium::TEXT
        && let Ok(converted) = dialect.encode(program, &Layout::default(), &context.options)
    {
        return converted.source.text().unwrap_or_default().trim_end().into();
    }
    let names = program.commands();
    let between = if names.iter().all(|name| name.chars().count() == 1) { "" } else { " " };
    let commands = program.ops().iter().filter(|op| op.steps > 0).flat_map(|op| {
        std::iter::repeat_n(names[usize::from(op.command)].as_str(), op.repeat.into())
    });
    Vec::from_iter(commands).join(between)
}

fn statistics(
    Subject { loaded, .. }: &Subject,
    executable: &Executable,
    times: [Duration; 3],
    steps: Option<u64>,
) -> String {
    let (stats, ops) = (executable.stats(), loaded.program.ops().len());
    let [load, compile, run] = times.map(|time| format!("{:.3} ms", time.as_secs_f64() * 1000.0));
    let origin = brainprism_report::printable(&loaded.dialect.origin().to_string());
    let rows = [
        ("dialect:", format!("{} ({origin})", loaded.dialect.name())),
        ("engine:", word_for(ENGINES, &stats.engine).into()),
        ("load:", load),
        ("compile:", compile),
        ("run:", run),
        ("code size:", format!("{} bytes", stats.code_bytes)),
        ("ops:", format!("{ops}, of which {} left to the interpreter", stats.interpreted_ops)),
    ];
    let rows = rows.into_iter().chain(steps.map(|steps| ("steps:", steps.to_string())));
    rows.map(|(name, value)| format!("{name:<11}{value}\n")).collect()
}
