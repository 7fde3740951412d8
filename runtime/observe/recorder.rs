//! Takes samples in a signal handler, and counts them up outside it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::addresses::Addresses;
use super::profile::Call;
use crate::compiler::backend::{Context, Field, Label};
use crate::compiler::{forget_label, last_label};
use crate::engine::Run;
use crate::machine::Machine;
use crate::program::OpIndex;
use brainprism_os::sampling::Registers;

/// How many samples can wait. The host looks at them every ten milliseconds or so.
const ROOM: usize = 512;
/// How many calls a sample keeps: of a deeper stack, the newest and the oldest in equal numbers.
const CALLS: usize = 128;

/// A frame as the machine keeps it: its body's start and end, and the op that it returns to.
type Words = [OpIndex; 3];

#[derive(Default)]
pub(super) struct Tally {
    /// How many samples fell at each position.
    pub counts: FxHashMap<Position, u64>,
    /// The code that the run has had, by address.
    codes: BTreeMap<u64, Addresses>,
    /// The address of each, by its serial number.
    serials: FxHashMap<u32, u64>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub ops: Range<OpIndex>,
    /// Whether the sample is of a stretch of compiled code, rather than of the host.
    pub is_compiled: bool,
    /// Newest first.
    pub calls: Box<[Call]>,
}

struct Sample {
    registers: Registers,
    /// The last label passed, which stands for the registers in code that leaves footprints.
    label: Option<(u32, Label)>,
    /// Newest first, and then zeros.
    frames: [Words; CALLS],
}

pub(super) struct Recorder {
    context: Option<Arc<Context>>,
    /// The machine's frames, which never move.
    frames: *const [Words],
    waiting: Mutex<Vec<Sample>>,
    has_news: AtomicBool,
}

impl Recorder {
    pub fn new(run: &Run) -> Self {
        Self {
            context: run.context().cloned(),
            frames: std::ptr::slice_from_raw_parts(
                run.machine.calls.frames.as_ptr(),
                run.machine.calls.frames.len(),
            ),
            waiting: Mutex::new(Vec::with_capacity(ROOM)),
            has_news: AtomicBool::new(false),
        }
    }

    /// Notes where the run is. This neither allocates nor waits, so a signal handler may do it.
    ///
    /// # Safety
    ///
    /// The run is still alive, and it is its own thread that calls.
    pub unsafe fn record(&self, registers: Registers) {
        let Ok(mut waiting) = self.waiting.try_lock() else { return };
        let mut frames = [[0; 3]; CALLS];
        if let Some(context) = &self.context {
            let first = self.frames.cast::<Words>();
            let newest = (context.get(Field::Frame) as usize).saturating_sub(first as usize);
            let depth = (newest / size_of::<Words>()).min(self.frames.len() - 1);
            for (frame, index) in frames.iter_mut().zip(kept(depth)) {
                // SAFETY: the index is within the frames, whose only writer is standing still.
                *frame = unsafe { first.add(index).read_volatile() };
            }
        }
        if waiting.len() < waiting.capacity() {
            let label = self.context.as_deref().and_then(last_label);
            waiting.push(Sample { registers, label, frames });
        }
        self.has_news.store(true, Relaxed);
    }

    /// Counts the samples that wait. Those of the host go to where the machine now is.
    #[inline]
    pub fn collect(&self, run: &Run, tally: &mut Tally) {
        self.context.as_deref().inspect(|context| forget_label(context));
        if self.has_news.load(Relaxed) {
            for code in &run.codes()[tally.codes.len()..] {
                let start = code.code.extent().start;
                tally.serials.insert(code.serial, start);
                tally.codes.insert(start, Addresses::new(code.clone()));
            }
            self.collect_news(&run.machine, tally);
        }
    }

    #[cold]
    fn collect_news(&self, machine: &Machine, tally: &mut Tally) {
        let mut waiting = self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        self.has_news.store(false, Relaxed);
        for Sample { registers, label, frames } in waiting.drain(..) {
            let ops = tally.resolve(registers, label);
            let position = ops.and_then(|ops| in_code(ops, &frames)).unwrap_or_else(|| {
                let frames = kept(machine.calls.depth).map(|index| &machine.calls.frames[index]);
                let ops = machine.next..machine.next + 1;
                Position { ops, is_compiled: false, calls: calls(frames) }
            });
            *tally.counts.entry(position).or_default() += 1;
        }
    }
}

impl Tally {
    /// The ops of the compiled code that a sample fell in, if it fell in any.
    fn resolve(&self, registers: Registers, label: Option<(u32, Label)>) -> Option<Range<OpIndex>> {
        let Some((serial, label)) = label else {
            return self.codes.range(..=registers.instruction).next_back()?.1.resolve(registers);
        };
        let code = &self.codes[self.serials.get(&serial)?];
        code.resolve(Registers {
            instruction: code.compiled.code.address(label),
            return_address: 0,
        })
    }
}

/// The indices of the frames to keep, newest first.
fn kept(depth: usize) -> impl Iterator<Item = usize> {
    let oldest = depth.min(CALLS / 2);
    (oldest + 1..=depth).rev().take(CALLS / 2).chain((1..=oldest).rev())
}

/// Where a sample of compiled code fell, unless the frames were in the middle of changing.
fn in_code(ops: Range<OpIndex>, frames: &[Words]) -> Option<Position> {
    let op = ops.start;
    let frames = match frames[0] {
        [0, ..] => &[],
        [start, end, _] if (start..=end).contains(&op) => frames,
        // The call has its frame, but has not yet jumped.
        [.., return_to] if return_to == op + 1 => &frames[1..],
        _ => return None,
    };
    Some(Position { ops, is_compiled: true, calls: calls(frames.iter()) })
}

fn calls<'f>(frames: impl Iterator<Item = &'f Words>) -> Box<[Call]> {
    let call = |&[start, _, return_to]: &Words| {
        Some(Call { site: return_to.checked_sub(1)?, function: start.checked_sub(1)? })
    };
    frames.map_while(call).collect()
}
