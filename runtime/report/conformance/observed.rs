//! The runs that the checks compare.

use std::io::Cursor;
use std::time::Duration;

use brainprism_runtime::abi::Place;
use brainprism_runtime::{Engine, Level, Limits, Outcome, Program, Settings};

/// How long a plugin may take over one source, and a sample to run.
pub const LONGEST_WAIT: Duration = Duration::from_secs(30);
pub const MOST_STEPS: u64 = 200_000;
const INPUT: &[u8] = b"prism\n";

/// All that a user sees of a run.
#[derive(PartialEq)]
pub struct Observed {
    pub output: Vec<u8>,
    pub stop: Option<(String, Option<Place>)>,
    pub steps: Option<u64>,
}

impl Observed {
    /// A run to its end, unless it takes too long, or prints far more than is `expected`.
    pub fn whole(program: &Program, input: &[u8], expected: usize) -> Result<Self, String> {
        let (mut settings, mut limits) = (Settings::default(), Limits::default());
        (settings.count_steps, limits.time) = (true, Some(LONGEST_WAIT));
        let executable = program.compile(&settings).map_err(|error| error.to_string())?;
        let mut output = Cursor::new(vec![0; expected + (1 << 20)].into_boxed_slice());
        let outcome = executable.run(input, &mut output, &limits);
        Ok(Self::seen(output.get_ref()[..output.position() as usize].into(), outcome))
    }

    fn seen(output: Vec<u8>, outcome: Outcome) -> Self {
        let stop = outcome.result.err().map(|stop| (stop.to_string(), stop.place));
        Self { output, stop, steps: outcome.steps }
    }

    pub fn of(program: &Program, engine: Engine, level: Level) -> Result<Self, String> {
        let (mut settings, mut limits) = (Settings::default(), Limits::default());
        (settings.engine, settings.level, settings.count_steps) = (engine, level, true);
        (limits.steps, limits.memory) = (Some(MOST_STEPS), 16 << 20);
        let executable = program.compile(&settings).map_err(|error| error.to_string())?;
        let mut output = Vec::new();
        let outcome = executable.run(INPUT, &mut output, &limits);
        Ok(Self::seen(output, outcome))
    }
}

impl std::fmt::Display for Observed {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (output, steps) = (self.output.escape_ascii().to_string(), self.steps.unwrap_or(0));
        write!(formatter, "prints \"{output:.60}\" in {steps} steps")?;
        self.stop.iter().try_for_each(|(cause, _)| write!(formatter, " and stops ({cause})"))
    }
}
