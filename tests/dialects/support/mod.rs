//! Loads sources in the bundled dialects, and runs them everywhere.

pub mod pictures;
pub mod programs;

use std::sync::LazyLock;

use brainprism::{
    Engine, Error, Layout, Level, Limits, Loaded, Options, Program, Registry, Settings, Source,
    Target, Width, abi::Place,
};

pub static REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::bundled);

/// Options as a command line has them, as in `--dialect rainbow --swap-division`.
pub fn options(flags: &str) -> Options {
    flags.split("--").skip(1).fold(Options::default(), |options, flag| {
        match flag.trim().split_once(' ').unwrap_or((flag.trim(), "")) {
            ("dialect", name) => options.dialect(name),
            (name, value) => options.set(name, value),
        }
    })
}

/// Reads a file that has no extension to go by.
pub fn load(file: impl AsRef<[u8]>, flags: &str) -> Result<Loaded, Error> {
    REGISTRY.load(&Source::from_bytes("file", file.as_ref().to_vec())?, &options(flags))
}

#[track_caller]
pub fn program(file: impl AsRef<[u8]>, flags: &str) -> Program {
    load(file, flags).unwrap().program
}

/// Why a file is refused: its place, the message, and the help.
#[track_caller]
pub fn refusal(file: impl AsRef<[u8]>, flags: &str) -> String {
    match load(file, flags) {
        Ok(loaded) => panic!("read as {}: {}", loaded.dialect.name(), commands(&loaded.program)),
        Err(error) => format!("{error}; {}", error.message.help.join("; ")),
    }
}

/// The notes and warnings, one a line.
pub fn remarks(loaded: &Loaded) -> String {
    loaded.remarks.iter().map(|remark| format!("{}\n", remark.text)).collect()
}

/// The names of a program's commands, in order.
pub fn commands(program: &Program) -> String {
    let ops = program.ops().iter().filter(|op| op.steps > 0);
    ops.map(|op| program.commands()[usize::from(op.command)].repeat(op.repeat.into())).collect()
}

/// The file that `convert` writes.
pub fn convert(program: &Program, dialect: &str, layout: &Layout) -> Result<Vec<u8>, Error> {
    let converted = REGISTRY.find(dialect)?.encode(program, layout, &Options::default())?;
    let mut file = Vec::new();
    converted.source.write(&mut file).unwrap();
    Ok(file)
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}

/// All that can be seen of a run.
#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub output: Vec<u8>,
    pub steps: Option<u64>,
    /// Why the program did not finish, and where it was.
    pub stop: Option<(String, Option<Place>)>,
    pub canvas: Option<Vec<Vec<[u8; 3]>>>,
}

/// How a program is run. The default has no input, 8-bit cells, and steps to spare.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub input: &'a [u8],
    pub width: Width,
    pub steps: u64,
}

impl Default for Trial<'_> {
    fn default() -> Self {
        Self { input: b"", width: Width::Bits8, steps: 50_000_000 }
    }
}

impl Trial<'_> {
    /// Runs a program on every engine at every level, which must all agree.
    #[track_caller]
    pub fn run(self, program: &Program) -> Run {
        let expected = self.run_on(program, Engine::Interpreter, Level::O0, Some(self.steps));
        let ends_by_itself = expected.steps < Some(self.steps);
        for engine in [Engine::Interpreter].into_iter().chain(Target::HOST.map(|_| Engine::Jit)) {
            for level in [Level::O0, Level::O1, Level::O2] {
                let counted = self.run_on(program, engine, level, Some(self.steps));
                assert_eq!(counted, expected, "{engine:?} at {level:?}");
                // Code that counts no steps is other code.
                if ends_by_itself {
                    let free = self.run_on(program, engine, level, None);
                    let free = Run { steps: expected.steps, ..free };
                    assert_eq!(free, expected, "{engine:?} at {level:?}, with no limit");
                }
            }
        }
        expected
    }

    fn run_on(self, program: &Program, engine: Engine, level: Level, steps: Option<u64>) -> Run {
        let (mut settings, mut limits) = (Settings::default(), Limits::default());
        (settings.engine, settings.level, settings.width) = (engine, level, Some(self.width));
        (settings.count_steps, limits.steps) = (steps.is_some(), steps);
        let mut output = Vec::new();
        let outcome = program.compile(&settings).unwrap().run(self.input, &mut output, &limits);
        let canvas = outcome.canvas.map(|canvas| {
            let row = |y| (0..canvas.width()).map(|x| canvas.pixel(x, y)).collect();
            (0..canvas.height()).map(row).collect()
        });
        let stop = outcome.result.err().map(|stop| (stop.to_string(), stop.place));
        Run { output, steps: outcome.steps, stop, canvas }
    }
}

/// Runs a program that must finish.
#[track_caller]
pub fn finish(program: &Program, input: &[u8]) -> Run {
    let run = Trial { input, ..Trial::default() }.run(program);
    assert_eq!(run.stop, None, "{}", commands(program));
    run
}
