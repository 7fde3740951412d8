//! `build`: makes one executable of a program.

pub mod built;

use std::io::{self, Read};
use std::path::PathBuf;

use brainprism_runtime::CompileError;
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::Context;
use crate::flags::input::InputArguments;
use crate::flags::limits::LimitArguments;
use crate::flags::load::SourceArguments;
use crate::flags::prepare;
use crate::flags::settings::CompileArguments;
use crate::flags::tape::StartArguments;
use crate::output::failure::{Failure, Result, Status};
use crate::output::progress::Progress;

use crate::flags::words;
use crate::output::{files, formats};

/// The arguments that have done their work once the program and its input are loaded.
const SPENT: [&str; 6] = ["file", "eval", "dialect", "output", "input", "input_file"];

const MOST_INPUT_BYTES: u64 = 1 << 30;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: SourceArguments,

    /// The executable to write
    #[arg(short, long, value_name = "EXECUTABLE", value_hint = clap::ValueHint::FilePath)]
    #[arg(value_parser = PathBufValueParser::new().map(runnable))]
    output: PathBuf,

    #[command(flatten)]
    compile: CompileArguments,
    #[command(flatten)]
    start: StartArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    limits: LimitArguments,

    /// Have it print the pointer and the cells in use when it ends
    #[arg(long)]
    dump: bool,

    /// Have it exit with the value of the cell that the pointer ends on
    #[arg(long)]
    exit_cell: bool,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let path = &self.output;
        formats::EXECUTABLE.check(path, &context.registry)?;
        files::check_writable(path)?;
        let (mut subject, settings) = (self.source.load(context)?, self.compile.settings());
        if subject.loaded.program.calls_dialect() {
            return Err(prepare::refusal(&subject, &CompileError::CallsDialect));
        }
        // What a run would refuse is refused now.
        self.start.image(&subject, &settings)?;
        prepare::compile(&subject, &settings, context)?;
        if self.input.is_given(&subject)? {
            let input = whole(self.input.open(&subject)?.0)?;
            subject.loaded.input = Some(input);
        }
        // The dialect's flags have done their work, so only ours are kept.
        let mut own = <Self as clap::Args>::augment_args(clap::Command::new("build"));
        own.build();
        let words = words::given(&own, context, |it| !SPENT.contains(&it.get_id().as_str()));
        let words = Vec::from_iter(words.iter().map(|it| String::from_utf8_lossy(it).into()));
        let _progress =
            Progress::start(context.reporter.silent, format!("writing {}", path.display()));
        files::save_as(path, true, |file| built::write(&subject, &words, file))
    }
}

/// A name under which the system will run a file.
fn runnable(mut path: PathBuf) -> PathBuf {
    if path.extension().is_none() && path.as_os_str() != "-" {
        path.set_extension(std::env::consts::EXE_EXTENSION);
    }
    path
}

/// All of an input, which a device need never come to the end of.
fn whole(input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut input = input.take(MOST_INPUT_BYTES);
    let read = input.read_to_end(&mut bytes);
    let text = match read.and_then(|_| io::copy(&mut input.into_inner().take(1), &mut io::sink())) {
        Ok(0) => return Ok(bytes),
        Ok(_) => format!("the input is too large to build in: over {} MiB", MOST_INPUT_BYTES >> 20),
        Err(error) => format!("cannot read the input: {}", brainprism_os::describe(&error)),
    };
    Err(Failure::new(Status::Failed, text))
}
