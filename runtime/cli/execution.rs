//! One run of a program: its flags, its streams and limits, and what its ending means to the user.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use brainprism_os::{self as os, signals, stdio};
use brainprism_runtime::{Cause, Limits, Outcome, Source, abi};

use crate::failure::{Failure, Result, Status};
use crate::load::Subject;
use crate::{Context, canvas, files, report};

#[derive(clap::Args)]
#[group(skip)]
pub struct ExecutionArguments {
    /// The program's input, in place of standard input
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Option<OsString>,

    /// Take the program's input from a file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    input_file: Option<PathBuf>,

    /// Stop after exactly this many steps
    #[arg(short, long, visible_alias = "maxcycles", value_name = "N")]
    pub max_steps: Option<u64>,

    /// Stop after running for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// Stop when the cells would take more than this, as in 64M
    #[arg(long, value_name = "SIZE", value_parser = brainprism_report::parse_size, default_value = "1G")]
    max_memory: u64,

    /// Save the final canvas of a grid dialect, as FILE.ppm or FILE.png
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// All that a run needs. While this lives, Ctrl-C ends the run and not the process.
pub struct Execution<'a> {
    pub input: Box<dyn Read>,
    pub output: Output,
    pub limits: Limits,
    arguments: &'a ExecutionArguments,
    subject: &'a Subject,
    context: &'a Context,
    _deferred: signals::Deferred,
}

impl ExecutionArguments {
    pub fn has_deadline(&self) -> bool {
        self.timeout.is_some()
    }

    /// Holds loading and compiling to `--timeout` too, for as long as the result lives.
    pub fn limit_loading(&self) -> Option<signals::Alarm> {
        let time = self.timeout?;
        let words = format!(
            "error: stopped at the limit of --timeout {}, before the program could start\n",
            time.as_secs_f64()
        );
        Some(signals::Alarm::set(time, Status::Limit as u8, &words))
    }

    /// Opens the streams, and finds out now what would otherwise fail only after a long run.
    pub fn begin<'a>(
        &'a self,
        subject: &'a Subject,
        context: &'a Context,
    ) -> Result<Execution<'a>> {
        if let Some(path) = &self.output {
            canvas::check_destination(path, subject, context.reporter)?;
        }
        let input: Box<dyn Read> = match (&self.input, &self.input_file) {
            (Some(text), _) => Box::new(Cursor::new(text.clone().into_encoded_bytes())),
            (_, Some(path)) if path != Path::new("-") => Box::new(stdio::Input(open_input(path)?)),
            _ => Box::new(stdio::Input(io::stdin())),
        };
        let mut limits = Limits::default();
        (limits.steps, limits.time, limits.memory) =
            (self.max_steps, self.timeout, self.max_memory);
        limits.cancel = Some(signals::cancel().clone().into());
        let output = Output { stream: stdio::Output::new(self.has_deadline()), last: b'\n' };
        let _deferred = signals::defer();
        Ok(Execution { input, output, limits, arguments: self, subject, context, _deferred })
    }
}

impl Execution<'_> {
    /// Saves and shows the canvas, and turns the way that the run ended into the command's result.
    pub fn conclude(mut self, outcome: Outcome) -> Result {
        let Self { arguments, subject, context: &Context { reporter, .. }, .. } = self;
        let warns = subject.loaded.dialect.has_flag(abi::Dialect::WARNS_OF_SHORT_INPUT);
        if warns && outcome.read_past_end && !reporter.silent {
            self.output.end_line();
            reporter.warn("the input is too short: the program read past its end");
        }
        let mut saved = Ok(());
        if let Some(canvas) = &outcome.canvas {
            if let Some(path) = &arguments.output {
                saved = canvas::save(canvas, path);
            }
            if !reporter.silent && report::has_colour() {
                self.output.end_line();
                canvas::show(canvas);
            }
        }
        let result = outcome
            .result
            .map_err(|stop| stopped(&stop.cause, stop.place, &self.limits, &subject.source));
        if result.is_err() || saved.is_err() {
            self.output.end_line();
        }
        // A lost canvas matters more than whatever else ended the run, but both are told.
        match (result, saved) {
            (Err(stopped), Err(unsaved)) => {
                stopped.report();
                Err(unsaved)
            }
            (result, saved) => result.and(saved),
        }
    }
}

/// What to tell the user of a run that did not finish.
pub fn stopped(
    cause: &Cause,
    place: Option<abi::Place>,
    limits: &Limits,
    source: &Source,
) -> Failure {
    let status = match cause {
        Cause::Cancelled => return Failure::quiet(Status::Interrupted),
        Cause::Output(error) => return files::unprintable(error),
        Cause::Input(_) => Status::Failed,
        Cause::DivisionByZero | Cause::CallDepth => Status::Fault,
        _ => Status::Limit,
    };
    Failure::of(status, &brainprism_report::stopped(cause, place, limits), Some(source))
}

/// Standard output, which remembers whether the program left a line unfinished.
pub struct Output {
    stream: stdio::Output,
    last: u8,
}

impl Output {
    /// Keeps a message from starting in the middle of the program's last line on the terminal.
    pub fn end_line(&mut self) {
        if self.last != b'\n' && io::stdout().is_terminal() && io::stderr().is_terminal() {
            report::print("\n");
        }
        self.last = b'\n';
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.stream.write(bytes)?;
        self.last = *bytes[..written].last().unwrap_or(&self.last);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

fn open_input(path: &Path) -> Result<File> {
    let opened =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    opened.map_err(|error| {
        let text = format!("cannot read {}: {}", path.display(), os::describe(&error));
        Failure::new(Status::Failed, text)
    })
}

pub fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or("give seconds, as in 10 or 0.5")
}
