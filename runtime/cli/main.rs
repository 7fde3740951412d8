//! The `brainprism` command: a thin layer on the library.
//!
//! Each command is a variant of [`Command`] and a file with its `Arguments`. What they share:
//!
//! | file | job |
//! |---|---|
//! | [`arguments`] | parses the command line, with the flags that the plugins declare |
//! | [`load`] | the flags that name a program, and loading it |
//! | [`settings`] | the flags that say how it is compiled, and compiling it |
//! | [`execution`] | the flags of one run, its streams and limits, and what its ending means |
//! | [`report`], [`failure`] | messages and exit statuses |
//! | [`files`], [`canvas`], [`progress`] | output that is not the program's own |
//! | [`looks`], [`json`] | the pieces that reports are made of |

mod arguments;
mod canvas;
mod check;
mod completions;
mod convert;
mod dialects;
mod execution;
mod failure;
mod files;
mod inspect;
mod json;
mod load;
mod looks;
mod plugin;
mod profile;
mod progress;
mod report;
mod run;
mod scaffold;
mod settings;
mod studio;
mod trace;
#[path = "../../plugins/unwinder.rs"]
mod unwinder;
mod watch;

use std::path::PathBuf;
use std::process::ExitCode;

use brainprism::{Options, Registry, os};

use failure::{Failure, Result};
use report::Reporter;

#[derive(clap::Subcommand)]
enum Command {
    #[command(about = run::ABOUT)]
    Run(run::Arguments),
    /// Run a program, and report its hot loops
    Profile(profile::Arguments),
    /// Run a program, and report each step
    Trace(trace::Arguments),
    /// Write a program in another dialect
    Convert(convert::Arguments),
    /// Print a program's ops, its optimised form or its machine code
    Inspect(inspect::Arguments),
    /// Draw, run and step through programs in the browser
    Studio(studio::Arguments),
    /// List the dialects, and where each one comes from
    Dialects(dialects::Arguments),
    /// Start a dialect of your own, or check one
    #[command(subcommand)]
    Plugin(plugin::Arguments),
    /// Print the completions for a shell
    Completions(completions::Arguments),
    /// Write the man pages into a folder
    #[command(hide = true)]
    Man { folder: PathBuf },
}

/// What every command is given.
struct Context {
    registry: Registry,
    /// The flags of dialects that were on the command line.
    options: Options,
    reporter: Reporter,
}

impl Command {
    fn execute(self, context: &Context) -> Result {
        match self {
            Self::Run(arguments) => arguments.execute(context),
            Self::Profile(arguments) => arguments.execute(context),
            Self::Trace(arguments) => arguments.execute(context),
            Self::Convert(arguments) => arguments.execute(context),
            Self::Inspect(arguments) => arguments.execute(context),
            Self::Studio(arguments) => arguments.execute(context),
            Self::Dialects(arguments) => arguments.execute(context),
            Self::Plugin(arguments) => arguments.execute(),
            Self::Completions(arguments) => arguments.execute(context),
            Self::Man { folder } => completions::man_pages(&folder),
        }
    }
}

fn main() -> ExitCode {
    os::signals::install();
    os::crash::explain();
    let parsed = arguments::parse(std::env::args_os().collect());
    let result = parsed.and_then(|(command, context)| command.execute(&context));
    let status = result.map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    os::signals::obey_termination();
    status
}
