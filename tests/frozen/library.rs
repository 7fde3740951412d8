//! A program on the first release of the library. It names each item, with the type that it had.

use std::fmt::Debug;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use brainprism::abi::{self, Confidence, Machine, Medium, Op, Place};
use brainprism::{
    Cancel, Canvas, Cause, CompileError, Converted, Dialect, DialectOption, Engine, Eof, Error,
    ErrorKind, Executable, Flaw, Heading, Layout, Level, Limits, Listing, Loaded, Location,
    Message, OptionValue, Options, Origin, Outcome, Picture, Program, Registry, Settings, Severity,
    Source, Stats, Stop, Target, Tuning, Width,
};

fn load(registry: &Registry, name: &str, code: &str) -> Result<(Source, Loaded), Error> {
    let source = Source::from_text(name, code)?;
    let loaded = registry.load(&source, &Options::default())?;
    Ok((source, loaded))
}

fn run(program: &Program, input: impl Read, output: impl Write) -> Result<Outcome, CompileError> {
    let (mut settings, mut limits) = (Settings::default(), Limits::default());
    (settings.engine, settings.level, settings.tuning) = (Engine::Auto, Level::O2, Tuning::Timed);
    (settings.width, settings.eof, settings.count_steps) = (Some(Width::Bits8), Eof::Zero, true);
    (limits.steps, limits.time) = (Some(100_u64), Some(Duration::from_secs(60)));
    (limits.memory, limits.cancel) = (1_u64 << 20, Some(Cancel::default()));
    let executable: Executable = program.compile(&settings)?;
    let Stats { engine, no_jit, code_bytes, interpreted_ops, .. } = executable.stats().clone();
    let _: (Engine, Option<String>, usize, usize) = (engine, no_jit, code_bytes, interpreted_ops);
    Ok(executable.run(input, output, &limits))
}

#[test]
fn it_runs_programs() {
    let (registry, mut output) = (Registry::bundled(), Vec::new());
    let (_, cat) = load(&registry, "cat.b", ",[.,]").unwrap();
    let outcome = run(&cat.program, &b"hi"[..], &mut output).unwrap();
    assert!(outcome.result.is_ok() && outcome.read_past_end);
    assert_eq!((&output[..], outcome.steps), (&b"hi"[..], Some(8_u64)));

    let (source, spin) = load(&registry, "spin.b", "+\n[]").unwrap();
    let stop = run(&spin.program, io::empty(), io::sink()).unwrap().result.unwrap_err();
    let Stop { cause: Cause::StepLimit, place: Some(place), .. } = stop else { panic!("{stop}") };
    assert_eq!(source.locate(place), Location::Text { line: 2, column: 2 });
    assert_eq!(source.cite(place), "spin.b:2:2");

    let (_, paint) = load(&registry, "paint.bfx", ">++").unwrap();
    let canvas: Canvas = run(&paint.program, io::empty(), io::sink()).unwrap().canvas.unwrap();
    assert_eq!((canvas.width(), canvas.height(), canvas.pixel(1, 0)), (2, 1, [2_u8, 0, 0]));
}

#[test]
fn it_converts_programs() {
    let (registry, mut layout, mut file) = (Registry::bundled(), Layout::default(), Vec::new());
    (layout.width, layout.scale, layout.cover) = (Some(6_u32), Some(2_u32), None::<&Source>);
    let (_, loaded) = load(&registry, "a.b", "+++.").unwrap();
    let dialect: &Dialect = registry.find("brainloller").unwrap();
    let converted = dialect.encode(&loaded.program, &layout, &Options::default());
    let Converted { source, remarks, .. } = converted.unwrap();
    source.write(&mut file).unwrap();

    let source = Source::read("a.png", &file[..]).unwrap();
    let options = Options::default().dialect(dialect.name()).set("codel", "2");
    let read: Loaded = registry.load(&source, &options).unwrap();
    let (picture, cells): (&Picture, (u32, u32)) = (source.picture().unwrap(), read.cells.unwrap());
    assert_eq!((picture.width(), picture.height()), (2 * cells.0, 2 * cells.1));
    assert!(remarks.iter().all(|it: &Message| it.severity == Severity::Note));
    assert_eq!(read.dialect.origin(), &Origin::BuiltIn);
    let place = read.program.ops()[0].place();
    assert_eq!(source.locate(place), Location::Pixel { x: 0, y: 0, facing: Heading::East });
}

#[test]
fn it_is_told_what_is_wrong() {
    let Error { kind, message, .. } = load(&Registry::bundled(), "a.b", "]").unwrap_err();
    assert_eq!((kind, message.severity), (ErrorKind::Source, Severity::Error));
    let _: (String, Vec<String>, Option<Place>) = (message.text, message.help, message.place);

    let (_, loaded) = load(&Registry::bundled(), "a.b", "+[-]").unwrap();
    let (machine, ops): (&Machine, &[Op]) = (loaded.program.machine(), loaded.program.ops());
    let commands = loaded.program.commands().to_vec();
    let listing = Listing { machine: *machine, ops: ops[..2].into(), commands, names: Vec::new() };
    let Flaw { op, problem, .. } = Program::verify(listing).unwrap_err();
    assert!(op == Some(1_usize) && !problem.is_empty());
}

#[allow(dead_code, clippy::type_complexity, reason = "this need only compile")]
fn the_rest(registry: &mut Registry, dialect: &Dialect, program: &Program, path: &Path) {
    fn is_shared<T: Send + Sync + 'static>() {}
    fn is_plain<T: Clone + Debug + Send + Sync>() {}
    fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
    let _ = [is_shared::<Executable>, is_shared::<Source>, is_shared::<Outcome>];
    let _ = [is_plain::<Registry>, is_plain::<Loaded>, is_plain::<Limits>, is_plain::<Settings>];
    let _ = [is_error::<Error>, is_error::<Stop>, is_error::<CompileError>, is_error::<Flaw>];

    let _: unsafe fn(&mut Registry, &'static abi::Plugin) -> Result<(), Error> = Registry::link;
    let _: unsafe fn(&mut Registry, &'static Path) -> Result<(), Error> = Registry::open;
    let _: unsafe fn(&mut Registry, &'static Path) -> Vec<Error> = Registry::open_folder;
    let _: unsafe fn(&mut Registry) -> Vec<Error> = Registry::search;
    *registry = Registry::new();
    let _: &[Dialect] = registry.dialects();

    let source: Source = Source::open(path).or(Source::from_bytes("a", Vec::new())).unwrap();
    let _: (&str, Option<&str>) = (source.name(), source.text());
    let _: Option<(&[u8], bool)> = source.picture().map(|it| (it.pixels(), it.has_alpha()));
    let _: (&'static str, Option<&'static str>) = (dialect.summary(), dialect.extensions().next());
    let _: (Medium, bool, bool) = (dialect.medium(), dialect.has_flag(1), dialect.can_encode());
    let _: Result<Confidence, Error> = dialect.confidence(&source, &Options::default());
    let DialectOption { name, short_name, help, value, .. } = dialect.options()[0].clone();
    let _: (&'static str, Option<char>, &'static str) = (name, short_name, help);
    let _ = [value, OptionValue::None, OptionValue::Number(0..=9_u32), OptionValue::Text];
    let _: Option<&str> = Options::default().get("codel");
    let _: Message = Message::new(Severity::Note, "text").help("help");

    let (settings, locate) = (&Settings::default(), &|_: Place| String::new());
    let _: String = program.dump(locate);
    let _: Result<String, CompileError> = program.dump_ir(settings, locate);
    let _: Result<String, CompileError> = program.dump_assembly(settings, Target::X86_64, locate);
    let _: (fn(&Cancel), fn(&Cancel) -> bool) = (Cancel::cancel, Cancel::is_cancelled);

    let _ = [Target::HOST, Some(Target::Aarch64)];
    let _ = (Engine::Jit, Engine::Interpreter, Level::O0, Level::O1, Tuning::Off, Tuning::Eager);
    let _ = (Eof::Keep, Eof::Max, Width::Bits16.bits(), Width::Bits32 as u32);
    let _ = [CompileError::Width(Width::Bits8), CompileError::NoJit(String::new())];
    let _ = [Cause::TimeLimit, Cause::MemoryLimit, Cause::OutOfMemory, Cause::DivisionByZero];
    let _ = [Cause::CallDepth, Cause::Cancelled];
    let _: [fn(io::Error) -> Cause; 2] = [Cause::Input, Cause::Output];
    let _ = (ErrorKind::Io, ErrorKind::Usage, ErrorKind::Plugin, Severity::Warning);
    let _ = Origin::Library(path.into());
    // These two could be matched with no wildcard.
    let _ = |it| match it {
        Location::Text { line, column } => line + column,
        Location::Pixel { x, y, facing } => match facing {
            Heading::East | Heading::West => x,
            Heading::South | Heading::North => y,
        },
    };
}
