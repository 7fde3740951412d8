//! `inspect`: prints a program at one stage of the pipeline.

use std::io;

use brainprism_os::signals;
use brainprism_report::printable;
use brainprism_runtime::{Activity, Message, Pass, Severity, Target, Tier};
use clap::ArgGroup;

use crate::Context;
use crate::flags::input::InputArguments;
use crate::flags::limits::LimitArguments;
use crate::flags::load::SourceArguments;
use crate::flags::position::{Position, position};
use crate::flags::prepare;
use crate::flags::settings::CompileArguments;
use crate::flags::values::one_of;
use crate::output::failure::{Failure, Result, Status};
use crate::output::files;
use brainprism_report::Subject;
use brainprism_report::stats::activity_name;

const TARGETS: &[(&str, Target)] = &[("x86-64", Target::X86_64), ("aarch64", Target::Aarch64)];
const RUNNING: [&str; 5] = ["input", "input_file", "keys", "max_steps", "timeout"];

#[derive(clap::Args)]
#[command(group = ArgGroup::new("stage"))]
#[command(group = ArgGroup::new("subject").args(["ops", "regions", "ir", "asm", "loop"]).multiple(true).required(true))]
#[command(group = ArgGroup::new("running").args(RUNNING).multiple(true).requires("loop"))]
pub struct Arguments {
    #[command(flatten)]
    source: SourceArguments,

    /// Print the ops that the dialect's plugin sent
    #[arg(long, group = "stage")]
    ops: bool,

    /// Print the regions that the program is compiled in
    #[arg(long, group = "stage")]
    regions: bool,

    /// Print the optimised program
    #[arg(long, group = "stage")]
    ir: bool,

    /// Print the machine code, with the source's places as comments
    #[arg(long, group = "stage")]
    asm: bool,

    /// Run the program, with its output dropped, and then print the loop here as that has tuned it
    #[arg(id = "loop", long = "loop", value_name = "LINE:COLUMN|X,Y", value_parser = position)]
    #[arg(conflicts_with_all = ["ops", "regions", "after"])]
    position: Option<Position>,

    /// With --ir, stop after this pass
    #[arg(long, value_name = "PASS", value_parser = one_of(Pass::ALL), conflicts_with_all = ["ops", "regions", "asm"])]
    after: Option<Pass>,

    /// The architecture of --asm; by default this machine's
    #[arg(long, value_parser = one_of(TARGETS), conflicts_with_all = ["ops", "regions", "ir"])]
    target: Option<Target>,

    /// Compile as for --max-steps, with the code that counts
    #[arg(long, conflicts_with = "ops")]
    count_steps: bool,

    #[command(flatten)]
    compile: CompileArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    limits: LimitArguments,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let alarm = self.limits.limit_loading();
        let subject = self.source.load(context)?;
        if let Some(position) = self.position {
            return files::print_text(&self.list_loop(position, &subject, alarm, context)?);
        }
        let (program, locate) = (&subject.loaded.program, |place| subject.locate(place));
        let mut settings = self.compile.settings();
        settings.count_steps = self.count_steps;
        let listing = match () {
            () if self.ops => Ok(program.dump(&locate)),
            () if self.regions => program.dump_regions(&settings, &locate),
            () if self.ir => {
                program.dump_ir_after(self.after.unwrap_or(Pass::Checks), &settings, &locate)
            }
            () => program.dump_assembly(&settings, self.target()?, &locate),
        };
        files::print_text(&listing.map_err(|error| prepare::refusal(&subject, &error))?)
    }

    fn target(&self) -> Result<Target> {
        self.target.or(Target::HOST).ok_or_else(|| {
            Failure::new(Status::Usage, "there is no back end for this machine")
                .help("name an architecture with --target")
        })
    }

    fn list_loop(
        &self,
        position: Position,
        subject: &Subject,
        loading: Option<signals::Alarm>,
        context: &Context,
    ) -> Result<String> {
        let (place, locate) = (position.resolve("--loop", subject)?, |place| subject.locate(place));
        let target = (!self.ir).then(|| self.target()).transpose()?;
        let mut settings = self.compile.settings();
        settings.count_steps = self.limits.max_steps.is_some();
        let executable = prepare::compile(subject, &settings, context)?;
        let find = || {
            executable.list_loop(place, self.count_steps).ok_or_else(|| {
                let mut message =
                    Message::new(Severity::Error, "--loop names a command that is in no loop");
                message.place = Some(place);
                Failure::of(Status::Usage, &message, Some(&subject.source))
            })
        };
        find()?;
        let ((input, _keys), _deferred) = (self.input.open(subject)?, signals::defer());
        drop(loading);
        let _alarm = self.limits.limit_run();
        let ending = match executable.run(input, io::sink(), &self.limits.start()).result {
            Ok(()) => "finished".into(),
            Err(stop) => format!("stopped: {}", printable(&stop.cause.to_string())),
        };

        let found = find()?;
        let form = match found.tier {
            None | Some(Tier::Baseline) => "as it would be optimised, had it been hot",
            Some(tier) => &format!("in {}", activity_name(Activity::Code(tier))),
        };
        let heading =
            format!("; the loop at {}, {form}, after a run that {ending}\n", locate(found.open));
        let ir = (!self.asm).then(|| found.ir(&locate));
        let listings = ir.into_iter().chain(target.map(|target| found.assembly(target, &locate)));
        Ok(heading + &Vec::from_iter(listings).join("\n"))
    }
}
