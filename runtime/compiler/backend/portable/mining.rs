//! The tool that writes `rows.rs`. Run it again when the steps or the code generator have changed much:
//!
//! ```sh
//! PROGRAMS=$PWD/examples/heavy cargo test --package brainprism-runtime --lib mine -- --ignored
//! ```
//!
//! `PROGRAMS` is a list of folders, as `PATH` is. The more kinds of program, the better the rows. Each is
//! traced for a while, with and without counting, and has an equal say. Then the row that saves the most
//! dispatches for its length is chosen, again and again.

use std::fmt::Write;
use std::path::Path;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;
use std::{env, fs, io};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::fuse;
use super::run::{Bytecode, Forwarded, Handler, Operands, Registers, Slot};
use super::steps::Step;
use crate::compiler::backend::Size;
use crate::{Engine, Limits, Options, Registry, Settings, Source};

/// Each row is compiled once for each size of cell, so these are most of the runtime's build time.
const ROWS: usize = 128;
const TRACED_TIME: Duration = Duration::from_millis(400);

/// Numbers in [`Tracer::rows`], of the rows that start at one slot: of one step, of two, and so on.
type Prefixes = Vec<usize>;

/// Slots that ran one after the other, by their numbers in [`Tracer::prefixes`], and whether control then
/// went back to the first.
type Segment = (Vec<usize>, bool);

#[derive(Default)]
struct Tracer {
    rows: IndexSet<Vec<(Step, Forwarded)>>,
    prefixes: IndexSet<Prefixes>,
    /// By the address of a slot: the handler of its step alone, and its prefixes.
    slots: FxHashMap<usize, (Handler, usize)>,
    /// The address of the first slot of the segment in hand, and its slots so far.
    current: (usize, Vec<usize>),
    counts: FxHashMap<Segment, u64>,
}

fn tracer() -> MutexGuard<'static, Option<Tracer>> {
    static TRACER: Mutex<Option<Tracer>> = Mutex::new(None);
    TRACER.lock().unwrap()
}

/// While the tool runs, makes bytecode report each step.
pub(super) fn traced(
    mut code: Bytecode,
    steps: &[(Step, Option<Size>)],
    operands: &[Operands],
) -> Bytecode {
    let Some(tracer) = &mut *tracer() else { return code };
    for (at, slot) in code.slots.iter_mut().enumerate() {
        let (row, _) = fuse::candidates(&steps[at..], &operands[at..]);
        let length = row.iter().take_while(|it| !matches!(it.0, Step::JumpTo | Step::Exit)).count();
        let prefixes =
            (1..=length.max(1)).map(|it| tracer.rows.insert_full(row[..it].into()).0).collect();
        let alone = fuse::handler(&row[..1], steps[at].1.unwrap_or(Size::Byte));
        let number = tracer.prefixes.insert_full(prefixes).0;
        tracer.slots.insert(std::ptr::from_mut(slot).addr(), (alone, number));
        slot.handler = trace;
    }
    code
}

unsafe fn trace(
    slot: *const Slot,
    pointer: u64,
    registers: &mut Registers,
    context: u64,
    _: u32,
) -> *const Slot {
    let alone = tracer().as_mut().unwrap().note(slot.addr());
    // SAFETY: this is the handler that the slot would have had, were there no rows.
    unsafe { alone(slot, pointer, registers, context, 1) }
}

impl Tracer {
    fn note(&mut self, address: usize) -> Handler {
        let ((handler, number), (first, slots)) = (self.slots[&address], &mut self.current);
        if address != *first + slots.len() * size_of::<Slot>() {
            *self.counts.entry((std::mem::take(slots), address == *first)).or_default() += 1;
            *first = address;
        }
        slots.push(number);
        handler
    }

    /// The rows to have, each with whether it is often a whole loop.
    fn choose(&self, segments: &FxHashMap<Segment, f64>) -> Vec<(usize, bool)> {
        let (mut chosen, mut is_chosen) = (Vec::new(), vec![false; self.rows.len()]);
        while chosen.len() < ROWS {
            let mut gains = vec![(0.0, 0.0); self.rows.len()];
            for ((slots, loops), weight) in segments {
                let rows_at = |at: usize| &self.prefixes[slots[at]];
                let next = |&at: &usize| {
                    let longest =
                        || rows_at(at).iter().rposition(|&row| is_chosen[row]).unwrap_or(0);
                    (at < slots.len()).then(|| slots.len().min(at + 1 + longest()))
                };
                let dispatches = Vec::from_iter(std::iter::successors(Some(0), next));
                for (index, &start) in dispatches.iter().enumerate() {
                    for (saved, &end) in (1..).zip(dispatches.iter().skip(index + 2)) {
                        let Some(&row) = rows_at(start).get(end - start - 1) else { break };
                        let is_loop = *loops && end - start == slots.len();
                        gains[row].0 += weight * f64::from(saved + u32::from(is_loop));
                        gains[row].1 += if is_loop { weight * f64::from(saved + 1) } else { 0.0 };
                    }
                }
            }
            let worth = |row: usize| gains[row].0 / (self.rows[row].len() + 4) as f64;
            let best = (0..gains.len()).max_by(|&a, &b| worth(a).total_cmp(&worth(b))).unwrap();
            is_chosen[best] = true;
            chosen.push((best, gains[best].1 * 4.0 > gains[best].0));
        }
        chosen
    }
}

/// Traces one run of a file, if it is a program.
fn run(path: &Path, counts: bool) -> Option<()> {
    path.extension()
        .filter(|it| !["in", "out", "md"].contains(&it.to_str().unwrap_or_default()))?;
    let loaded = Registry::bundled().load(&Source::open(path).ok()?, &Options::default()).ok()?;
    let settings =
        Settings { engine: Engine::Interpreter, count_steps: counts, ..Settings::default() };
    let input = fs::read(path.with_extension("in")).unwrap_or_default();
    let limits = Limits { time: Some(TRACED_TIME), ..Limits::default() };
    let outcome = loaded.program.compile(&settings).ok()?.run(&input[..], io::sink(), &limits);
    // A program that is over so soon gains nothing from rows.
    outcome.result.is_err().then_some(())
}

#[test]
#[ignore = "it is a tool"]
fn mine() {
    *tracer() = Some(Tracer::default());
    let folders = env::var_os("PROGRAMS").expect("PROGRAMS names some folders");
    let files = env::split_paths(&folders).flat_map(|it| fs::read_dir(it).unwrap().flatten());
    let mut segments = FxHashMap::<Segment, f64>::default();
    for (file, counts) in files.flat_map(|it| [(it.path(), false), (it.path(), true)]) {
        let is_long = run(&file, counts).is_some();
        let seen = std::mem::take(&mut tracer().as_mut().unwrap().counts);
        let steps: u64 = seen.iter().map(|(segment, count)| segment.0.len() as u64 * count).sum();
        for (segment, count) in seen.into_iter().filter(|_| is_long) {
            *segments.entry(segment).or_default() += count as f64 / steps as f64;
        }
    }

    let tracer = tracer().take().unwrap();
    let mut rows = Vec::from_iter(tracer.choose(&segments).into_iter().map(|(row, is_loop)| {
        let steps = tracer.rows[row].iter().map(|&(step, forwarded)| match forwarded {
            Forwarded::Neither => format!("{step:?}"),
            _ => format!("{step:?}.{forwarded:?}"),
        });
        let text = Vec::from_iter(steps).join(" ");
        // The first row that fits is taken, so the longer and the more exact come first.
        let rank = [tracer.rows[row].len(), text.matches('.').count()].map(std::cmp::Reverse);
        (rank, if is_loop { format!("[{text}]") } else { format!("({text})") })
    }));
    rows.sort();
    let mut text = String::from("// Written by the tool in `mining.rs`.\nrows! {\n");
    rows.iter().for_each(|row| writeln!(text, "    {},", row.1).unwrap());
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("compiler/backend/portable/rows.rs");
    fs::write(path, text + "}\n").unwrap();
}
