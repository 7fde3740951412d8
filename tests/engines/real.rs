//! Real programs with a few commands changed, run for long enough to be tuned.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use brainprism::abi::Machine;
use brainprism::{Tuning, Width};

use super::agreement;
use super::case::Case;
use super::notation::Ops;
use super::trials::Verdict;

/// A larger text would spend its run in loading.
const MOST_BYTES: u64 = 100_000;

#[derive(Clone)]
struct Original {
    path: PathBuf,
    commands: Vec<u8>,
    input: Vec<u8>,
}

/// Our heavy examples, and the corpus if there is one.
static PROGRAMS: LazyLock<Vec<Original>> = LazyLock::new(|| {
    let corpus = env::var_os("BRAINPRISM_CORPUS").map(|it| Path::new(&it).join("brainfuck"));
    let folders = [Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/heavy")];
    let entries = folders.into_iter().chain(corpus).flat_map(|it| fs::read_dir(it).unwrap());
    let mut paths = Vec::from_iter(entries.map(|it| it.unwrap().path()));
    paths.retain(|it| it.extension() == Some("b".as_ref()));
    paths.retain(|it| it.metadata().unwrap().len() <= MOST_BYTES);
    paths.sort();
    let read = |path: PathBuf| {
        let mut commands = fs::read(&path).unwrap();
        commands.retain(|it| b"+-<>[].,".contains(it));
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        Original { path, commands, input }
    };
    paths.into_iter().map(read).collect()
});

/// A run of under some tens of millions of `steps` ends before the clock would have it tuned.
pub fn check(seed: u64, steps: u64, tuning: Tuning) -> Verdict {
    let mut random = fastrand::Rng::with_seed(seed);
    let Original { path, mut commands, input } = random.choice(&*PROGRAMS).unwrap().clone();
    let mut changes = Vec::new();
    for _ in 0..random.usize(1..=3) {
        let at = random.usize(..commands.len());
        let old = at..at + usize::from(!b"[]".contains(&commands[at]) && random.bool());
        let new = random.choice(["", "+", "-", ">", "<", "><", ">+<", "<->", "[-]", "[>]<", "."]);
        commands.splice(old.clone(), new.unwrap().bytes());
        changes.push((old, new));
    }
    let mut ops = Ops::new(Machine::CLASSIC);
    ops.text(str::from_utf8(&commands).unwrap());
    let case = Case {
        width: random.choice([Width::Bits8, Width::Bits8, Width::Bits16, Width::Bits32]).unwrap(),
        region_ops: random.choice([None, None, Some(100), Some(1000)]).unwrap(),
        steps,
        tuning,
        ..Case::plain(ops.finish(), input)
    };
    agreement::check_long(&case).map_err(|it| format!("{path:?} with {changes:?}: {it}"))
}
