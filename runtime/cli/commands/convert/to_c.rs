//! `convert --to c`.

use brainprism_runtime::Translation;
use clap::Args;
use clap::parser::ValueSource;

use crate::Context;
use crate::flags::machine::MachineArguments;
use crate::flags::prepare;
use crate::flags::settings::CompileArguments;
use crate::flags::tape::StartArguments;
use crate::output::failure::{Failure, Result, Status};
use crate::output::progress::Progress;
use brainprism_report::Subject;

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "For --to c")]
pub struct Arguments {
    #[command(flatten)]
    pub compile: CompileArguments,
    #[command(flatten)]
    start: StartArguments,

    /// The most that the cells may take, as in 64M
    #[arg(long, value_name = "SIZE", value_parser = brainprism_report::parse_size, default_value = "1G")]
    max_memory: u64,
}

impl Arguments {
    pub fn translate(&self, mut subject: Subject, context: &Context) -> Result<String> {
        let settings = self.compile.settings();
        if let Some(image) = self.start.image(&subject, &settings)? {
            prepare::start_from(&mut subject, &image)?;
        }
        let _progress = Progress::start(context.reporter.silent, "converting to C");
        let mut how = Translation::of(&subject.source);
        (how.input, how.memory) = (subject.loaded.input.as_deref(), self.max_memory);
        subject
            .loaded
            .program
            .to_c(&settings, how)
            .map_err(|error| prepare::refusal(&subject, &error))
    }
}

/// Fails if any of these flags was given that a file cannot carry.
pub fn refuse_flags(context: &Context) -> Result {
    let Some((_, given)) = context.matches.subcommand() else { return Ok(()) };
    let flags = Arguments::augment_args(clap::Command::new(""));
    let machine = MachineArguments::augment_args(clap::Command::new(""));
    let is_given = |it: &&clap::Arg| {
        machine.get_arguments().all(|own| own.get_id() != it.get_id())
            && given.value_source(it.get_id().as_str()) == Some(ValueSource::CommandLine)
    };
    match flags.get_arguments().find(is_given).and_then(crate::flags::words::flag) {
        Some(flag) => Err(Failure::new(Status::Usage, format!("{flag} is for --to c"))
            .help("a converted program takes it when it is run")),
        None => Ok(()),
    }
}
