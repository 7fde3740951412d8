//! `repl`: runs each line on the tape that the lines before it left.

use std::ffi::OsString;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use brainprism_os::{signals, stdio};
use brainprism_runtime::abi::{Code, Medium, Op};
use brainprism_runtime::observe::{Continuation, History, Tape};
use brainprism_runtime::{Cause, Error, Image, Message, Options, Settings, Severity, Source};

use crate::Context;
use crate::execution::prompt::{Entry, Lines, Sparing};
use crate::execution::{Output, stopped};
use crate::flags::limits::LimitArguments;
use crate::flags::load::SourceArguments;
use crate::flags::prepare;
use crate::flags::settings::CompileArguments;
use crate::flags::tape::{self, Reach, StartArguments};
use crate::output::failure::{Failure, Result, Status};
use crate::output::report;
use brainprism_report::Subject;

/// How many cells are shown on each side of the pointer after a line.
const REACH: i64 = 16;
/// An open loop of up to so many bytes is read again with each line.
const SHORT_CODE: usize = 4 << 10;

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
    /// Nothing until that has run.
    history: Option<History>,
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
        settings.count_steps = self.limits.max_steps.is_some();
        if let Some(image) = self.start.image(&subject, &settings)? {
            prepare::start_from(&mut subject, &image)?;
        }
        let input: Box<dyn Read> =
            match self.input.map(OsString::into_encoded_bytes).or(subject.loaded.input.take()) {
                Some(bytes) => Box::new(Sparing(Cursor::new(bytes))),
                None => Box::new(Sparing(stdio::Input(io::stdin()))),
            };
        let limits = &self.limits;
        let mut session =
            Session { context, limits, settings, options, input, first: None, history: None };
        let first = session.run(&subject, String::new());
        if session.history.is_none() {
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
        // How long the code was when it was last found to be open.
        let mut open_bytes = 0;
        if lines.is_typed() {
            self.context.reporter.note("type commands, or :help");
            self.show(Some(REACH));
        }
        loop {
            let line = match lines.next(if code.is_empty() { "» " } else { "… " }, self.limits)?
            {
                Entry::Line(line) => line,
                Entry::Abandoned => {
                    (code, open_bytes) = Default::default();
                    continue;
                }
                Entry::End => break,
            };
            match line.trim() {
                ":quit" => break,
                "" if code.is_empty() => continue,
                word if self.obey(word) => continue,
                word if self.is_meant_for_session(word) => {
                    failed = failed.or(Some(said(unknown(word))));
                    continue;
                }
                _ => code.extend([&line, "\n"]),
            }
            // To read a long loop again with each of its lines would take quadratic time.
            if (SHORT_CODE..2 * open_bytes).contains(&code.len()) && !self.may_close_loop(&line) {
                continue;
            }
            open_bytes = code.len();
            let result = match self.load(&code) {
                Err(refusal) if is_open(&refusal.0) => continue,
                loaded => self.run_line(loaded, std::mem::take(&mut code)),
            };
            open_bytes = 0;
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
        let Some(history) = &mut self.history else { return false };
        match word {
            ":help" => report::print(HELP),
            ":tape" => self.show(None),
            ":history" => history.lines().iter().flat_map(|it| it.lines()).for_each(|line| {
                report::print(&(brainprism_report::printable(line) + "\n"));
            }),
            ":undo" => match history.undo() {
                Ok(()) => self.show(Some(REACH)),
                Err(why) => self.context.reporter.note(why),
            },
            ":reset" => {
                history.reset();
                self.show(Some(REACH));
            }
            _ => return false,
        }
        true
    }

    /// Whether a line starts as the session's own words do. Where the dialect has commands with a
    /// colon, it is code if the colon is a command's, and so is any letter right after it.
    fn is_meant_for_session(&self, line: &str) -> bool {
        let Some(rest) = line.strip_prefix(':') else { return false };
        let loaded = self.load(line);
        let ops = match &loaded {
            Ok(subject) => subject.loaded.program.ops(),
            Err(refusal) => refusal.0.unbalanced().map_or(&[][..], |it| &it.ops),
        };
        let is_code = |offset: u32| {
            let covers = |op: &Op| (op.x..op.x + op.y * u32::from(op.repeat)).contains(&offset);
            ops.iter().any(|op| op.steps > 0 && covers(op))
        };
        !is_code(0) || rest.starts_with(char::is_alphabetic) && !is_code(1)
    }

    /// Whether a line, read by itself, is wrong in any way but by leaving loops open.
    fn may_close_loop(&self, line: &str) -> bool {
        self.load(line).is_err_and(|refusal| !is_open(&refusal.0))
    }

    fn show(&self, reach: Option<i64>) {
        if let Some((history, first)) = self.history.as_ref().zip(self.first.as_ref()) {
            let (tape, program) = (history.tape(), &first.loaded.program);
            let within = reach.map(|cells| Reach { cells, in_use: tape.in_use() });
            tape::show(&tape.image(reach), program, within);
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
        let subject = loaded.map_err(|it| Failure::of_error(&it.0, it.1.as_ref()))?;
        self.context.reporter.remarks(&subject.loaded.remarks, &subject.source);
        self.run(&subject, code)
    }

    /// Runs a program, and keeps the tape as far as it got.
    fn run(&mut self, subject: &Subject, code: String) -> Result {
        let (reporter, limits) = (self.context.reporter, self.limits.start());
        let _alarm = self.limits.limit_run();
        let before = self.history.as_ref().map(History::tape);
        let compile = |it: &_| Continuation::new(it, &self.settings, before);
        let line = prepare::compile_by(subject, compile, Continuation::executable, self.context)?;
        let mut output = Output::new(self.limits);
        let deferred = signals::defer();
        let (mut outcome, tape) = line.run(&mut self.input, &mut output, &limits);
        output.complete(&mut outcome, reporter);
        drop(deferred);
        signals::obey_termination();
        signals::forget_interrupt();
        output.end_line();
        if subject.loaded.program.ops().iter().any(|op| op.code == Code::FUNCTION) {
            reporter.note("a function lasts only for the line that defines it");
        }
        let has_begun = outcome.result.as_ref().err().is_none_or(|stop| stop.place.is_some());
        match tape {
            Some(tape) => self.keep(code, tape),
            None if has_begun => {
                let most = Image::MOST_CELLS;
                reporter.warn(format!("over {most} cells are in use, so the tape is not kept"));
            }
            None => {}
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

    fn keep(&mut self, code: String, tape: Tape) {
        match &mut self.history {
            Some(history) => history.push(code, tape),
            none => *none = Some(History::new(tape)),
        }
    }
}

/// What to say of a line that is none of the session's words.
fn unknown(line: &str) -> Failure {
    let words = Vec::from_iter(HELP.lines().filter_map(|it| it.split(' ').next()));
    let given = line.split_whitespace().next().unwrap_or(line);
    let text = match given == ":help" || words.contains(&given) {
        true => format!("`{given}` takes nothing after it"),
        false => format!("there is no command `{given:.40}`"),
    };
    Failure::new(Status::Usage, text)
        .help(format!("the commands are {} and :help", words.join(", ")))
}

type Loading = std::result::Result<Subject, Box<(Error, Option<Source>)>>;

/// Whether all that is wrong with a source is a loop that has yet to be closed.
fn is_open(error: &Error) -> bool {
    let mut ops = error.unbalanced().into_iter().flat_map(|listing| &listing.ops);
    ops.any(|op| op.code == Code::LOOP && Some(op.place()) == error.message.place)
}
