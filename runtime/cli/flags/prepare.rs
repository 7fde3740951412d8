//! Readies a program for the machine that the flags describe, or says why it cannot be.

use brainprism_report::{Subject, WIDTHS};
use brainprism_runtime::{CompileError, Executable, Image, Program, Rules, Settings, Width};

use crate::Context;
use crate::output::failure::{Failure, Result, Status};
use crate::output::progress::Progress;

pub fn start_from(subject: &mut Subject, image: &Image) -> Result {
    let started = subject.loaded.program.starting_from(image);
    subject.loaded.program = started.map_err(|flaw| {
        Failure::new(Status::Failed, format!("cannot start from those cells: {flaw}"))
    })?;
    Ok(())
}

/// Compiles the program, with a note if it has to do without the JIT.
pub fn compile(subject: &Subject, settings: &Settings, context: &Context) -> Result<Executable> {
    compile_by(subject, |program| program.compile(settings), |it| it, context)
}

/// As [`compile`], for a way of compiling whose result holds the `executable`.
pub fn compile_by<T>(
    subject: &Subject,
    compile: impl FnOnce(&Program) -> std::result::Result<T, CompileError>,
    executable: impl FnOnce(&T) -> &Executable,
    context: &Context,
) -> Result<T> {
    let _progress =
        Progress::start(context.reporter.silent, format!("compiling {}", subject.source.name()));
    let compiled = compile(&subject.loaded.program).map_err(|it| refusal(subject, &it))?;
    if let Some(reason) = &executable(&compiled).stats().no_jit {
        context
            .reporter
            .note(format!("using the interpreter, as the JIT cannot run here: {reason}"));
    }
    Ok(compiled)
}

/// The program, carrying the machine of these settings.
pub fn on_machine(subject: &Subject, settings: &Settings) -> Result<Program> {
    let program = &subject.loaded.program;
    rules(subject, settings)?;
    program
        .with_flags(program.flags_under(settings))
        .map_err(|_| lacks(subject, program.width_under(settings)))
}

/// The rules that the program will run by.
pub fn rules(subject: &Subject, settings: &Settings) -> Result<Rules> {
    subject.loaded.program.rules_under(settings).map_err(|it| refusal(subject, &it.into()))
}

/// What to tell the user when the program cannot be compiled as asked.
pub fn refusal(subject: &Subject, error: &CompileError) -> Failure {
    match *error {
        CompileError::Width(width) => lacks(subject, width),
        CompileError::Rules(it) => {
            let message = brainprism_report::conflicting(it, &subject.loaded.dialect);
            Failure::of(Status::Usage, &message, None)
        }
        CompileError::CallsDialect => Failure::new(Status::Failed, error.to_string())
            .help(format!("hand it on with brainprism and {}", subject.loaded.dialect.origin())),
        _ => Failure::new(Status::Failed, error.to_string())
            .help("--engine interp runs the program without it"),
    }
}

fn lacks(subject: &Subject, width: Width) -> Failure {
    let allowed = WIDTHS.iter().filter(|(_, width)| subject.loaded.program.allows(*width));
    let allowed = Vec::from_iter(allowed.map(|&(name, _)| name)).join(" or ");
    let dialect = subject.loaded.dialect.name();
    Failure::new(Status::Usage, format!("{dialect} has no {}-bit cells", width.bits()))
        .help(format!("--cell can be {allowed} in this dialect"))
}
