//! `repl`: runs each line on the tape that the lines before it left.

mod lines;

use std::ffi::OsString;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use brainprism_os::{signals, stdio};
use brainprism_runtime::abi::{Code, Medium};
use brainprism_runtime::{Cause, Error, Image, Message, Options, Settings, Severity, Source};

use self::lines::{Entry, Lines, Sparing};
use crate::execution::{Output, stopped};
use crate::failure::{Failure, Result, Status};
use crate::limits::LimitArguments;
use crate::load::{SourceArguments, Subject};
use crate::settings::CompileArguments;
use crate::tape::{self, StartArguments};
use crate::{Context, report};

/// How many cells are shown on each side of the pointer after a line.
const REACH: i64 = 16;
/// The oldest states are forgotten once those that could be gone back to hold this many cells.
const MOST_KEPT_CELLS: usize = 8 * Image::MOST_CELLS;

const HELP: &str = "\
:undo     takes back the last line's changes to the tape
:reset    goes back to the tape that the session began with
:tape     shows all the cells in use
:history  shows the lines that made the tape
:quit     ends the session, as Ctrl-D does
";

#[derive(clap::Args)]
pub struct Arguments {
    /// A program to run first, whose tape the session begins with
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The dialect of the lines; by default that of the file, or Brainfuck
    #[arg(short, long, value_name = "NAME")]
    dialect: Option<String>,

    /// The input of all the lines, in place of standard input
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Option<OsString>,

    #[command(flatten)]
    compile: CompileArguments,
    #[command(flatten)]
    start: StartArguments,
    #[command(flatten)]
    limits: LimitArguments,
}

struct Session<'a> {
    context: &'a Context,
    limits: &'a LimitArguments,
    settings: Settings,
    options: Options,
    input: Box<dyn Read>,
    /// The first program, which names the parts of the machine.
    first: Option<Subject>,
    /// The tape at the start and after each line, with that line.
    states: Vec<(Image, String)>,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let (eval, dialect) = (self.file.is_none().then(OsString::new), self.dialect);
        let alarm = self.limits.limit_loading();
        let mut subject = SourceArguments { file: self.file, eval, dialect }.load(context)?;
        drop(alarm);
        let dialect = &subject.loaded.dialect;
        if dialect.medium() != Medium::TEXT {
            let text = format!("{} is pictures, so its commands cannot be typed", dialect.name());
            return Err(Failure::new(Status::Usage, text)
                .help("`convert --to brainfuck` makes a text of one"));
        }
        // The lines go on with whatever the file carries.
        let settings = self.compile.settings();
        let flags = subject.loaded.program.flags_under(&settings);
        let given = context.options.clone().dialect(dialect.name());
        let (mut settings, options) = (
            settings.on_machine(flags),
            context.registry.reading(&subject.source, &given)?.1.dialect(dialect.name()),
        );
        (settings.count_steps, settings.keep_image) = (self.limits.max_steps.is_some(), true);
        if let Some(image) = self.start.image(&subject, &settings)? {
            subject.start_from(&image)?;
        }
        let input: Box<dyn Read> =
            match self.input.map(OsString::into_encoded_bytes).or(subject.loaded.input.take()) {
                Some(bytes) => Box::new(Sparing(Cursor::new(bytes))),
                None => Box::new(Sparing(stdio::Input(io::stdin()))),
            };
        let limits = &self.limits;
        let mut session =
            Session { context, limits, settings, options, input, first: None, states: Vec::new() };
        let first = session.run(&subject, String::new());
        if session.states.is_empty() {
            return first;
        }
        session.first = Some(subject);
        session.converse(first.err().map(said))
    }
}

/// Tells of a failure that does not end the session, and gives its status.
fn said(failure: Failure) -> Status {
    let status = failure.status;
    failure.report();
    status
}

impl Session<'_> {
    /// From a pipe, the status is that of the first line that failed.
    fn converse(&mut self, mut failed: Option<Status>) -> Result {
        let (mut lines, mut code) = (Lines::new(), String::new());
        if lines.is_typed() {
            self.context.reporter.note("type commands, or :help");
            self.show(Some(REACH));
        }
        loop {
            let line = match lines.next(if code.is_empty() { "» " } else { "… " })? {
                Entry::Line(line) => line,
                Entry::Abandoned => {
                    code.clear();
                    continue;
                }
                Entry::End => break,
            };
            match line.trim() {
                ":quit" => break,
                "" if code.is_empty() => continue,
                word if self.obey(word) => continue,
                _ => code += &(line + "\n"),
            }
            let result = match self.load(&code) {
                Err(refusal) if is_open(&refusal.0) => continue,
                loaded => self.run_line(loaded, std::mem::take(&mut code)),
            };
            match result.map_err(said) {
                // Whoever was reading the output has gone.
                Err(Status::Finished) => return Ok(()),
                result => failed = failed.or(result.err()),
            }
            self.show(Some(REACH));
        }
        if !code.is_empty() {
            failed = failed.or(self.run_line(self.load(&code), code).err().map(said));
        }
        failed.filter(|_| !lines.is_typed()).map_or(Ok(()), |status| Err(Failure::quiet(status)))
    }

    /// Does what a word of the session's own says, if it is one.
    fn obey(&mut self, word: &str) -> bool {
        match word {
            ":help" => report::print(HELP),
            ":tape" => self.show(None),
            ":history" => self.states.iter().flat_map(|it| it.1.lines()).for_each(|line| {
                report::print(&(brainprism_report::printable(line) + "\n"));
            }),
            ":undo" if self.states.len() == 1 => {
                self.context.reporter.note("there is nothing to undo")
            }
            ":undo" | ":reset" => {
                self.states.truncate(if word == ":undo" { self.states.len() - 1 } else { 1 });
                self.show(Some(REACH));
            }
            _ => return false,
        }
        true
    }

    fn show(&self, reach: Option<i64>) {
        if let Some(((image, _), first)) = self.states.last().zip(self.first.as_ref()) {
            report::print(&tape::describe(image, &first.loaded.program, reach));
        }
    }

    fn load(&self, code: &str) -> Loading {
        let source = Source::from_text("<line>", code).map_err(|error| (error, None))?;
        match self.context.registry.load(&source, &self.options) {
            Ok(loaded) => Ok(Subject { source, loaded }),
            Err(error) => Err((error, Some(source)).into()),
        }
    }

    fn run_line(&mut self, loaded: Loading, code: String) -> Result {
        let mut subject = loaded.map_err(|it| Failure::of_error(&it.0, it.1.as_ref()))?;
        self.context.reporter.remarks(&subject.loaded.remarks, &subject.source);
        self.states.last().map_or(Ok(()), |(image, _)| subject.start_from(image))?;
        self.run(&subject, code)
    }

    /// Runs a program, and keeps the tape as far as it got.
    fn run(&mut self, subject: &Subject, code: String) -> Result {
        let (reporter, limits) = (self.context.reporter, self.limits.start());
        let _alarm = self.limits.limit_run();
        let (executable, mut output) =
            (subject.compile(&self.settings, self.context)?, Output::new(self.limits));
        let deferred = signals::defer();
        let mut outcome = executable.run(&mut self.input, &mut output, &limits);
        output.complete(&mut outcome, reporter);
        drop(deferred);
        signals::obey_termination();
        signals::forget_interrupt();
        output.end_line();
        if subject.loaded.program.ops().iter().any(|op| op.code == Code::FUNCTION) {
            reporter.note("a function lasts only for the line that defines it");
        }
        match outcome.image {
            Some(image) if image.is_partial => {
                reporter.warn(format!(
                    "over {} cells are in use, so the tape is not kept",
                    Image::MOST_CELLS
                ));
            }
            image => self.states.extend(image.map(|it| (it, code))),
        }
        while self.states.iter().map(|it| it.0.cells.len()).sum::<usize>() > MOST_KEPT_CELLS {
            self.states.remove(1);
        }
        outcome.result.map_err(|stop| match stop.cause {
            Cause::Cancelled => {
                let mut note = Message::new(Severity::Note, "interrupted");
                note.place = stop.place;
                Failure::of(Status::Interrupted, &note, Some(&subject.source))
            }
            _ => stopped(&stop.cause, stop.place, &limits, &subject.source),
        })
    }
}

type Loading = std::result::Result<Subject, Box<(Error, Option<Source>)>>;

/// Whether all that is wrong with a source is a loop that has yet to be closed.
fn is_open(error: &Error) -> bool {
    let mut ops = error.unbalanced().into_iter().flat_map(|listing| &listing.ops);
    ops.any(|op| op.code == Code::LOOP && Some(op.place()) == error.message.place)
}
