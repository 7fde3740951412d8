//! `profile`: runs a program, and reports its hot loops.

mod perf;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use brainprism_os::sampling::thread_time;
use brainprism_runtime::observe::{Counter, Sampler};
use brainprism_runtime::{Engine, Message, Outcome, Registry, Severity};

use crate::Context;
use crate::execution::{Execution, ExecutionArguments};
use crate::flags::load::SourceArguments;
use crate::flags::origins::OriginArguments;
use crate::flags::prepare;
use crate::flags::settings::CompileArguments;
use crate::flags::values::one_of;
use crate::output::failure::{Failure, Result, Status};
use crate::output::formats::{FOLDED, HTML, JSON, PNG, TEXT};
use crate::output::streams::Outlet;
use crate::output::{files, report};
use brainprism_report::origins::Origins;
use brainprism_report::profile::{self, By, Earlier, Findings, Work};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Text,
    Json,
    Folded,
    Html,
}

impl Format {
    fn file(self) -> crate::output::formats::Format {
        match self {
            Self::Text => TEXT,
            Self::Json => JSON,
            Self::Folded => FOLDED,
            Self::Html => HTML,
        }
    }
}

const FORMATS: &[(&str, Format)] = &[
    ("text", Format::Text),
    ("json", Format::Json),
    ("folded", Format::Folded),
    ("html", Format::Html),
];

const ROWS: &[(&str, By)] =
    &[("loop", By::Loop), ("text", By::Text), ("section", By::Section), ("source", By::Source)];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    compile: CompileArguments,
    #[command(flatten)]
    execution: ExecutionArguments,
    #[command(flatten)]
    origins: OriginArguments,

    /// Count the source program's steps, in place of sampling the time
    #[arg(long, help_heading = HEADING)]
    exact: bool,

    /// What a row is; text joins the loops that are spelt alike [default: loop, unless none stands out]
    #[arg(long, value_parser = one_of(ROWS), help_heading = HEADING)]
    by: Option<By>,

    /// Also show what has changed since an earlier report in JSON
    #[arg(long, value_name = "OLD.json", help_heading = HEADING)]
    against: Option<PathBuf>,

    /// The kind of report; by default what the extension of --report says, or text
    #[arg(long, value_parser = one_of(FORMATS), help_heading = HEADING)]
    format: Option<Format>,

    /// Write the report to a file, in place of standard error
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    report: Option<PathBuf>,

    /// How many rows the text report lists
    #[arg(long, value_name = "N", default_value_t = 15, help_heading = HEADING)]
    top: usize,

    /// Also save the program's picture, coloured by heat, as a PNG
    #[arg(long, value_name = "FILE.png", help_heading = HEADING)]
    heatmap: Option<PathBuf>,

    /// Also write /tmp/perf-PID.map, from which Linux perf names the loops
    #[arg(long, conflicts_with = "exact", help_heading = HEADING)]
    perf_map: bool,
}

const HEADING: &str = "Profiling";

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        self.check_names(&context.registry)?;
        self.execution.limits.allow_timer();
        let before = thread_time();
        let alarm = self.execution.limits.limit_loading();
        let mut subject = self.source.load(context)?;
        self.report.iter().chain(&self.heatmap).try_for_each(|it| files::check_writable(it))?;
        let origins = self.origins.read(&subject, context)?;
        let earlier = self.check_rows(&origins).and_then(|()| self.earlier())?;
        let settings = self.execution.prepare(&self.compile, &mut subject)?;
        let (loaded, until_loaded, mut until_begun) = (Instant::now(), thread_time(), before);
        let begin = || {
            until_begun = thread_time();
            self.execution.begin(&subject, &settings, context).inspect(|_| drop(alarm))
        };

        let (mut execution, engine);
        let mut mapped = Ok(());
        let result = if self.exact {
            let counter = prepare::compile_by(
                &subject,
                |it| Counter::new(it, &settings),
                Counter::executable,
                context,
            )?;
            (execution, engine) = (begin()?, counter.executable().stats().engine);
            // The process is about to end, which unmaps the code of all regions at once.
            let counter = ManuallyDrop::new(counter);
            counter.run(&mut execution.input, &mut execution.output, &execution.limits)
        } else {
            let sampler = prepare::compile_by(
                &subject,
                |it| Sampler::new(it, &settings),
                Sampler::executable,
                context,
            )?;
            let sampler = ManuallyDrop::new(sampler);
            engine = sampler.executable().stats().engine;
            if self.perf_map
                && (engine != Engine::Jit || brainprism_os::paths::perf_map().is_none())
            {
                context.reporter.warn("--perf-map does nothing without the JIT, or off Linux");
            }
            let write_map = || self.perf_map.then(|| perf::write_map(&sampler, &subject));
            write_map().transpose()?;
            execution = begin()?;
            let result =
                sampler.run(&mut execution.input, &mut execution.output, &execution.limits);
            // A long run has compiled more.
            mapped = write_map().unwrap_or(Ok(()));
            result
        };
        execution.origins = Some(&origins);
        match result {
            Ok((mut outcome, profile)) => {
                execution.output.complete(&mut outcome, context.reporter);
                let findings = Findings {
                    subject: &subject,
                    profile: &profile,
                    origins: &origins,
                    by: self.by,
                    earlier: earlier.as_ref(),
                    settings: &settings,
                    engine,
                    loading: loaded - context.started,
                    compiling_first: execution.began - loaded,
                    work: Work {
                        loading: until_loaded.saturating_sub(before),
                        compiling_first: until_begun.saturating_sub(until_loaded),
                        run: thread_time().saturating_sub(until_begun),
                    },
                    is_finished: outcome.result.is_ok(),
                };
                let reported = self.deliver(findings, &mut execution, context).and(mapped);
                Failure::worse(reported, execution.conclude(outcome))
            }
            Err(cause) => execution.conclude(Outcome::unstarted(cause)),
        }
    }

    fn format(&self) -> Format {
        let fits = |it: &Format| self.report.as_ref().is_some_and(|path| it.file().fits(path));
        self.format.or(FORMATS.iter().map(|it| it.1).find(fits)).unwrap_or(Format::Text)
    }

    fn check_names(&self, registry: &Registry) -> Result {
        self.report.iter().try_for_each(|it| self.format().file().check(it, registry))?;
        self.heatmap.iter().try_for_each(|it| PNG.check(it, registry))
    }

    fn check_rows(&self, origins: &Origins) -> Result {
        let (text, help) = match self.by {
            Some(By::Section) if origins.sections.is_none() => (
                "--by section needs --sections",
                "give a pattern for the first line of each, as in --sections '^(\\w+):'",
            ),
            Some(By::Source) if origins.lines.is_none() => (
                "--by source needs a source map",
                "pass --map FILE, or put one beside the program as PROGRAM.map",
            ),
            _ if self.against.is_some() && self.format() == Format::Folded => {
                ("folded stacks have no room for --against", "choose another --format")
            }
            _ => return Ok(()),
        };
        Err(Failure::new(Status::Usage, text).help(help))
    }

    fn earlier(&self) -> Result<Option<Earlier>> {
        let Some(path) = &self.against else { return Ok(None) };
        let json = std::fs::read_to_string(path).map_err(|error| brainprism_os::describe(&error));
        let earlier =
            json.and_then(|json| Earlier::read(&json, self.exact, self.by.unwrap_or(By::Loop)));
        let refusal = |why| {
            Failure::new(Status::Failed, format!("cannot compare with {}: {why}", path.display()))
        };
        earlier.map(Some).map_err(refusal)
    }

    fn deliver(&self, findings: Findings, execution: &mut Execution, context: &Context) -> Result {
        execution.output.end_line();
        let (format, screen) =
            (self.format(), brainprism_os::stdio::terminal_size().map_or(110, |it| it.0));
        let table = || profile::table(findings, self.top, screen);
        let write = |to: &mut dyn Write| match format {
            Format::Text => {
                write!(to, "{}", anstream::adapter::strip_str(&table()))
            }
            Format::Json => profile::json(findings, to),
            Format::Folded => profile::folded(findings, to),
            Format::Html => profile::page(findings, to),
        };
        let reported = match (&self.report, format) {
            (Some(path), _) => files::save(path, write),
            (None, Format::Text) => {
                report::print(&table());
                Ok(())
            }
            (None, _) => {
                let written = Outlet::errors().and_then(|it| files::buffered(it, write));
                written.or_else(|error| match error.kind() {
                    io::ErrorKind::BrokenPipe => Ok(()),
                    _ => Err(files::unwritable("the report".as_ref(), &error)),
                })
            }
        };
        // A note must not spoil a report that a tool reads from the same stream.
        if let Some(warning) = findings.shortness().filter(|_| self.report.is_some()) {
            context.reporter.remark(&Message::new(Severity::Note, warning), None);
        }
        let draw = |path| files::save(path, |to| profile::heatmap(findings, to));
        reported.and(self.heatmap.as_deref().map_or(Ok(()), draw))
    }
}
