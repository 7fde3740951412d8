//! The ways in which `run` can be looked at as it goes: `--watch` and `--debug-hash`.

mod live;

use std::time::Duration;

use brainprism_runtime::observe::Stepper;
use brainprism_runtime::{Executable, Outcome, Settings};

use self::live::Pace;
use crate::Context;
use crate::execution::Execution;
use crate::execution::hashes::Hashes;
use crate::flags::limits::seconds;
use crate::flags::prepare;
use crate::output::failure::Result;
use brainprism_report::Subject;

const USUAL_DELAY: Duration = Duration::from_millis(40);

#[derive(clap::Args)]
#[group(skip)]
pub struct WatchArguments {
    /// Show the code and the memory in the terminal as the program runs
    #[arg(short, long)]
    watch: bool,

    /// Watch, and wait this long after each frame [default: 0.04]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    watchdelay: Option<Duration>,

    /// Watch, and take this many steps for each frame [default: 1]
    #[arg(long, value_name = "N")]
    watchskip: Option<u64>,

    /// Print the cells around the pointer at each # that is no command
    #[arg(long, conflicts_with_all = ["watch", "watchdelay", "watchskip"])]
    debug_hash: bool,
}

/// A program that is compiled to be run in the way that the flags ask for.
pub enum Runner {
    Plain(Executable),
    Live(Stepper, Pace),
    Hashed(Stepper, Hashes),
}

impl WatchArguments {
    pub fn compile(
        &self,
        subject: &Subject,
        settings: &Settings,
        context: &Context,
    ) -> Result<Runner> {
        let stepper = |breakpoints: &[_]| {
            let compile = |it: &_| Stepper::new(it, settings, breakpoints);
            prepare::compile_by(subject, compile, Stepper::executable, context)
        };
        if self.watch || self.watchdelay.is_some() || self.watchskip.is_some() {
            let delay = self.watchdelay.unwrap_or(USUAL_DELAY);
            let pace = Pace { delay, steps: self.watchskip.unwrap_or(1) };
            return Ok(Runner::Live(stepper(&[])?, pace));
        }
        if self.debug_hash {
            match Hashes::find(subject) {
                Some(hashes) => return Ok(Runner::Hashed(stepper(&hashes.breakpoints())?, hashes)),
                None => context.reporter.warn("--debug-hash finds no `#` to stop at"),
            }
        }
        prepare::compile(subject, settings, context).map(Runner::Plain)
    }
}

impl Runner {
    pub fn executable(&self) -> &Executable {
        match self {
            Self::Plain(executable) => executable,
            Self::Live(stepper, _) | Self::Hashed(stepper, _) => stepper.executable(),
        }
    }

    pub fn run(&self, subject: &Subject, execution: &mut Execution) -> Outcome {
        let Execution { input, output, limits, .. } = execution;
        match self {
            Self::Plain(executable) => Ok(executable.run(input, output, limits)),
            Self::Live(stepper, pace) => live::run(stepper, *pace, subject, execution),
            Self::Hashed(stepper, hashes) => hashes.run(stepper, subject, execution),
        }
        .unwrap_or_else(Outcome::unstarted)
    }
}
