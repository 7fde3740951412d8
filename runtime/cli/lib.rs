//! The `brainprism` command: a thin layer on the library.
//!
//! Each command is a variant of `Command` and a file with its `Arguments`. What they share:
//!
//! | file | job |
//! |---|---|
//! | `arguments`, `dialect_flags` | parses the command line, with the flags that the plugins declare |
//! | `slips` | what to say of a command or a flag that was guessed |
//! | `load`, `position` | the flags that name a program, loading it, and naming a command in it |
//! | `machine`, `settings`, `values` | the flags that say what it runs on and how it is compiled, and compiling it |
//! | `execution`, `input`, `limits`, `tape` | the flags of one run, and what its ending means |
//! | `recording`, `autopsy` | running a program again, to say at which step it stopped |
//! | `report`, `failure` | messages and exit statuses |
//! | `streams`, `files`, `canvas`, `progress` | output that is not the program's own |
//! | `patience` | how long results are waited for after a signal or `--timeout` |
//! | `overwrites`, `formats` | which files may be written, and under which names |
//! | `looks`, `json` | the pieces that reports are made of |

mod arguments;
mod autopsy;
mod build;
mod built;
mod canvas;
mod check;
mod command;
mod completions;
mod context;
mod convert;
mod dialect_flags;
mod dialects;
mod execution;
mod failure;
mod files;
mod formats;
mod input;
mod inspect;
mod json;
mod limits;
mod load;
mod looks;
mod machine;
mod overwrites;
mod patience;
mod plugin;
mod position;
mod profile;
mod progress;
mod recording;
mod repl;
mod report;
mod run;
mod settings;
mod simplify;
mod slips;
mod stats;
mod streams;
#[cfg(feature = "studio")]
mod studio;
mod tape;
mod to_c;
mod trace;
mod values;
mod watch;
mod words;

use std::process::ExitCode;

use brainprism_os as os;

use command::Command;
use context::Context;
use failure::{Failure, Result};

/// Does what the process's arguments say, and gives its exit status.
pub fn main() -> ExitCode {
    let _terminal = os::stdio::Terminal::prepare();
    os::signals::install();
    os::crash::explain();
    let result = built::run().unwrap_or_else(|| {
        let (command, context) = arguments::parse(std::env::args_os().collect())?;
        overwrites::refuse(&context)?;
        execute(command, &context)
    });
    let status = result.map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    os::signals::obey_termination();
    status
}

fn execute(command: Command, context: &Context) -> Result {
    match command {
        Command::Run(arguments) => arguments.execute(context),
        Command::Profile(arguments) => arguments.execute(context),
        Command::Trace(arguments) => arguments.execute(context),
        Command::Check(arguments) => arguments.execute(context),
        Command::Repl(arguments) => arguments.execute(context),
        Command::Convert(arguments) => arguments.execute(context),
        Command::Build(arguments) => arguments.execute(context),
        Command::Inspect(arguments) => arguments.execute(context),
        #[cfg(feature = "studio")]
        Command::Studio(arguments) => arguments.execute(context),
        Command::Dialects(arguments) => arguments.execute(context),
        Command::Plugin(arguments) => arguments.execute(),
        Command::Completions { shell } => completions::print(shell, context),
        Command::Man { folder } => completions::man_pages(&folder),
    }
}
