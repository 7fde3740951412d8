//! `check`: says what a program needs of its machine, and what in it looks like a mistake.
//!
//! [`machines`] runs it on the machines that people assume. [`comments`] and [`loops`] read it.

mod comments;
mod loops;
mod machines;
mod trial;

use std::io::Read;
use std::time::Duration;

use annotate_snippets::Renderer;
use brainprism_report::Report;
use brainprism_runtime::abi::{Class, Op};
use brainprism_runtime::{Edge, Message, Severity};

use self::trial::Bench;
use crate::failure::{Failure, Result, Status};
use crate::input::InputArguments;
use crate::limits::LimitArguments;
use crate::load::{SourceArguments, Subject};
use crate::machine::MachineArguments;
use crate::{Context, files};

/// How long each run may take, unless `--timeout` says.
const USUAL_TIMEOUT: Duration = Duration::from_secs(5);
/// The input is kept for all the runs, so no more than this is read of it.
const MOST_INPUT: u64 = 64 << 20;
/// How many places are shown for each kind of mistake.
const MOST_SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    machine: MachineArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    limits: LimitArguments,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let alarm = self.limits.limit_loading();
        let (subject, settings) = (self.source.load(context)?, self.machine.settings());
        let input = self.input(&subject, context)?;
        drop(alarm);
        let limits = self.limits.or_timeout(USUAL_TIMEOUT);
        let bench = Bench { subject: &subject, context, settings, input, limits };

        let mut findings = machines::findings(&bench)?;
        let width = subject.loaded.program.width_under(&bench.settings);
        let is_open = !matches!(subject.rules(&bench.settings)?.edge, Edge::Stay | Edge::Wrap);
        let loops = loops::survey(&subject, width, is_open);
        findings.extend(few(comments::findings(&subject, &loops.skipped), "signs in comments"));
        findings.extend(few(loops.findings, "loops"));
        if findings.is_empty() {
            context.reporter.note(format!("nothing to say about {}", subject.source.name()));
            return Ok(());
        }
        let render = |it| Report::new(it, Some(&subject.source)).render(&Renderer::plain());
        files::print_text(&String::from_iter(findings.iter().map(render)))?;
        Err(Failure::quiet(Status::Fault))
    }

    fn input(&self, subject: &Subject, context: &Context) -> Result<Vec<u8>> {
        let mut input = Vec::new();
        let reads = |op: &Op| op.code.class() == Class::Read;
        if !subject.loaded.program.ops().iter().any(reads) {
            return Ok(input);
        }
        if self.input.is_terminal(subject)? {
            context.reporter.note("the program is tried with no input; --input gives it some");
            return Ok(input);
        }
        self.input.open(subject)?.0.take(MOST_INPUT).read_to_end(&mut input).map_err(|error| {
            let text = format!("cannot read the input: {}", brainprism_os::describe(&error));
            Failure::new(Status::Failed, text)
        })?;
        Ok(input)
    }
}

/// The first few findings of a kind, and a note of how many more there are.
fn few(mut findings: Vec<Message>, kind: &str) -> Vec<Message> {
    if let more @ 1.. = findings.len().saturating_sub(MOST_SHOWN) {
        findings.truncate(MOST_SHOWN);
        findings.push(Message::new(Severity::Note, format!("and likewise {more} more {kind}")));
    }
    findings
}
