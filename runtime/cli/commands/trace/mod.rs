//! `trace`: runs a program at full speed up to some point, and reports each step from there.

mod last;
mod report;
mod sink;

use std::path::PathBuf;

use brainprism_os as os;
use brainprism_runtime::observe::{Change, Past, Pause, Session, Stepper, Watchpoint};
use brainprism_runtime::{Cause, Message, Outcome, Severity};

use self::report::Report;
use self::sink::Sink;
use crate::Context;
use crate::execution::{Execution, ExecutionArguments};
use crate::flags::load::SourceArguments;
use crate::flags::origins::OriginArguments;
use crate::flags::position::{Position, position};
use crate::flags::settings::CompileArguments;
use crate::flags::values::one_of;
use crate::flags::{prepare, watchpoint};
use crate::output::failure::{Failure, Result};
use crate::output::files;
use crate::output::formats::{JSON_LINES, TEXT};
use brainprism_report::looks::{counted, grouped};
use brainprism_report::trace::{Jsonl, Lines, Text, named};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Text,
    Jsonl,
    None,
}

const FORMATS: &[(&str, Format)] =
    &[("text", Format::Text), ("jsonl", Format::Jsonl), ("none", Format::None)];
pub const HEADING: &str = "Tracing";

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

    /// Start the report at this step; the first is 1
    #[arg(long, value_name = "STEP", default_value_t = 1, help_heading = HEADING)]
    from: u64,

    /// Start the report at this command, or at the first of several to be reached
    #[arg(long = "break", value_name = "LINE:COLUMN|X,Y", value_parser = position)]
    #[arg(help_heading = HEADING)]
    breakpoints: Vec<Position>,

    /// End the run after reporting this many steps
    #[arg(long, value_name = "N", help_heading = HEADING)]
    steps: Option<u64>,

    /// End the run with the first step that changes this cell; or changes it so, as in 7=65 or '7>9'
    #[arg(long, value_name = "CELL|X,Y[,PLANE]", value_parser = watchpoint::parse)]
    #[arg(allow_hyphen_values = true, help_heading = HEADING)]
    watchpoint: Option<Watchpoint>,

    /// Run at full speed, and report only the last N steps, however the run ends
    #[arg(long, value_name = "N", help_heading = HEADING)]
    last: Option<u64>,

    /// The kind of report; by default jsonl if --report ends in that, or text
    #[arg(long, value_parser = one_of(FORMATS), help_heading = HEADING)]
    format: Option<Format>,

    /// Write the report to a file, in place of standard error
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    report: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        match (&self.report, self.format()) {
            (Some(path), Format::Text) => TEXT.check(path, &context.registry)?,
            (Some(path), Format::Jsonl) => JSON_LINES.check(path, &context.registry)?,
            _ => {}
        }
        let alarm = self.execution.limits.limit_loading();
        let mut subject = self.source.load(context)?;
        let places = self.breakpoints.iter().map(|it| it.resolve("--break", &subject));
        let places: Vec<_> = places.collect::<Result<_>>()?;
        let settings = self.execution.prepare(&self.compile, &mut subject)?;
        self.watchpoint
            .iter()
            .try_for_each(|it| watchpoint::check(it, "--watchpoint", &subject, &settings))?;
        let origins = self.origins.read(&subject, context)?;
        let is_stepped = self.last.is_none() && self.format() != Format::None;
        let watchpoint = self.watchpoint.clone().filter(|_| !is_stepped);
        let compile = |it: &_| Stepper::watching(it, &settings, &places, watchpoint);
        let stepper = prepare::compile_by(&subject, compile, Stepper::executable, context)?;
        let mut execution = self.execution.begin(&subject, &settings, context)?;
        execution.origins = Some(&origins);
        drop(alarm);

        let sink = Sink::open(self.report.as_deref())?;
        let lines: Box<dyn Lines> = match self.format() {
            Format::Jsonl => Box::new(Jsonl::new(&subject, &origins)),
            _ => Box::new(Text::new(&subject, &origins, sink.has_colour())),
        };
        let mut report = Report { lines, sink };
        let last = self.last.filter(|_| self.format() != Format::None);
        let Execution { input, output, limits, .. } = &mut execution;
        let (mut note, mut start, mut past) = (None, None, None);
        let mut outcome = match stepper.start(input, output, limits) {
            Ok(mut session) => {
                let kept = last.map_or(Ok(()), |_| session.keep(Past::new(Past::USUAL_BYTES)));
                let report = is_stepped.then_some(&mut report);
                let result = kept.and_then(|()| self.trace(&mut session, report, &mut start));
                past = session.take_past();
                session.finish(result.map(|it| note = it))
            }
            Err(cause) => Outcome::unstarted(cause),
        };
        execution.output.complete(&mut outcome, context.reporter);
        let mut shown = Ok(());
        if let (Some((last, past)), Some(start), Some(end)) = (last.zip(past), start, outcome.steps)
        {
            execution.output.end_line();
            let steps = [start.max(end.saturating_sub(last)), end];
            shown = last::replay(&mut report, &stepper, past, &execution.limits, steps);
        }
        // A note must not spoil a report that a tool reads from the same stream.
        let is_for_tool = self.report.is_none() && self.format() == Format::Jsonl;
        if let Some(note) = note.filter(|_| !is_for_tool) {
            execution.output.end_line();
            context.reporter.remark(&note, Some(&subject.source));
        }
        let ending = execution.conclude(outcome);
        Failure::worse(report.sink.close().and(shown), ending)
    }

    fn format(&self) -> Format {
        let is_named = |path| ["jsonl", "ndjson"].iter().any(|it| files::has_extension(path, it));
        match (self.report.as_deref(), self.format) {
            (Some(path), _) if os::paths::is_null_device(path) => Format::None,
            (_, Some(format)) => format,
            (Some(path), None) if is_named(path) => Format::Jsonl,
            _ => Format::Text,
        }
    }

    /// Runs until there is a reason to stop, and says what there is to say of that. Notes in `start`
    /// how many steps came before the trace, if that began.
    fn trace(
        &self,
        session: &mut Session,
        report: Option<&mut Report>,
        start: &mut Option<u64>,
    ) -> std::result::Result<Option<Message>, Cause> {
        let mut pause = session.go_to(self.from.saturating_sub(1))?;
        if !self.breakpoints.is_empty() {
            pause = session.go_to_breakpoint(u64::MAX)?;
        }
        if pause == Pause::Finished {
            let steps = counted(session.state().steps(), "step");
            let text = format!("the program finished after {steps}, before the trace began");
            return Ok(Some(Message::new(Severity::Note, text)));
        }
        session.safepoint()?;

        let (start, count) =
            (*start.insert(session.state().steps()), self.steps.unwrap_or(u64::MAX));
        let change = match report {
            Some(report) => report.write(session, count, self.watchpoint.as_ref())?,
            None => session.go_to_change(start.saturating_add(count))?,
        };
        let state = session.state();
        Ok(self.watchpoint.as_ref().map(|watchpoint| {
            let (cell, value) = (named(watchpoint.spot, state), state.cell(watchpoint.spot));
            let text = match change {
                Some(Change { old, new, .. }) => {
                    format!(
                        "step {} changed cell {cell} from {old} to {new}",
                        grouped(state.steps())
                    )
                }
                None if *watchpoint == Watchpoint::on(watchpoint.spot) => {
                    format!("cell {cell} stayed {value}")
                }
                None => format!("no step changed cell {cell} to such a value; it ended as {value}"),
            };
            let mut note = Message::new(Severity::Note, text);
            note.place = change.map(|change| change.place);
            note
        }))
    }
}
