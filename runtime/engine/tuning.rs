//! Decides when a long run is compiled again, and takes the snapshots that the compiler learns from.

use super::ticker::PERIOD;
use super::{Compiled, Engine, Executable, Level, Tuning};
use crate::abi::Shape;
use crate::ir::Variable;
use crate::lower;
use crate::machine::Machine;
use crate::program::OpIndex;

/// A run has gone on for this many times as long as compiling takes, before it is compiled again.
const PATIENCE: u32 = 24;
/// And it is compiled once more whenever it has gone on for this many times as long again.
const GROWTH: u32 = 4;
const FEWEST_SNAPSHOTS: usize = 2;
const MOST_SNAPSHOTS: usize = 16;
/// How many cells a snapshot has on each side of the pointer.
const RADIUS: usize = 1024;
/// For how many ticks [`Tuning::Eager`] makes every check one.
const EAGER_TICKS: u32 = 24;
/// How many checks after each tick are tried as a way into new code.
const SEARCH: u32 = 2000;

/// The state of a run at the head of a loop, near the pointer.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub op: OpIndex,
    /// Which of the cells the pointer in focus is on.
    pub focus: usize,
    cells: Vec<u32>,
    registers: Vec<u32>,
}

impl Snapshot {
    fn of(machine: &Machine, focus: u8) -> Self {
        let (cells, at) = (&machine.memory.cells, machine.memory.pointers[usize::from(focus)]);
        let near = at.saturating_sub(RADIUS)..(at + RADIUS).min(cells.count());
        let (op, focus, registers) = (machine.next, at - near.start, machine.registers.to_vec());
        Self { op, focus, cells: near.map(|index| cells.get(index)).collect(), registers }
    }

    /// A variable as it is named from the cell at index `pointer`, if the snapshot has it.
    pub fn variable(&mut self, variable: Variable, pointer: i64) -> Option<&mut u32> {
        match variable {
            Variable::Cell(offset) => {
                self.cells.get_mut(usize::try_from(pointer + i64::from(offset)).ok()?)
            }
            Variable::Register(index) => self.registers.get_mut(usize::from(index)),
        }
    }
}

pub(super) struct Tuner<'a> {
    /// The code that the run started in, which suits any layout of memory.
    pub first: &'a Compiled,
    newest: &'a Compiled,
    engine: Engine,
    /// How many more checks are made to fail at once, and whether those count as ticks.
    impatience: u32,
    is_eager: bool,
    ticks: u32,
    /// The tick from which compiling is worth its time.
    due: u32,
    /// The newest, since the last compilation.
    snapshots: Vec<Snapshot>,
    /// Whether the run has yet to get into the newest code.
    is_waiting: bool,
}

impl<'a> Tuner<'a> {
    /// A tuner for a run that starts in `first`, unless that code must stay or has nothing to gain.
    pub fn new(executable: &Executable, first: &'a Compiled) -> Option<Self> {
        let (Executable { program, tuning, stats, .. }, plan) = (executable, &first.plan);
        let can_gain = plan.level == Level::O2
            && (program.machine().shape != Shape::GRID || lower::can_be_flat(program));
        let is_eager = *tuning == Tuning::Eager;
        (*tuning != Tuning::Off && can_gain).then(|| Self {
            first,
            newest: first,
            engine: stats.engine,
            impatience: if is_eager { EAGER_TICKS } else { 0 },
            is_eager,
            ticks: 0,
            due: if is_eager { 0 } else { patience(first) },
            snapshots: Vec::new(),
            is_waiting: false,
        })
    }

    /// Whether the very next check should fail.
    pub fn is_impatient(&self) -> bool {
        self.impatience > 0
    }

    /// Notes a failed check; with the pointer in focus, if the machine is at the head of a loop.
    /// Gives newer code to go on in, for as long as there is such.
    pub fn tick(&mut self, machine: &Machine, at_head: Option<u8>) -> Option<&'a Compiled> {
        let is_real = self.impatience == 0 || self.is_eager;
        self.impatience = self.impatience.saturating_sub(1);
        if is_real {
            self.ticks += 1;
            self.learn(machine, at_head);
            // The loop that is running may be one that the new code has done away with.
            if self.is_waiting && !self.is_eager {
                self.impatience = SEARCH;
            }
        }
        self.is_waiting.then_some(self.newest)
    }

    fn learn(&mut self, machine: &Machine, at_head: Option<u8>) {
        let Some(focus) = at_head else { return };
        if self.snapshots.len() == MOST_SNAPSHOTS {
            self.snapshots.remove(0);
        }
        self.snapshots.push(Snapshot::of(machine, focus));
        if self.ticks >= self.due && self.snapshots.len() >= FEWEST_SNAPSHOTS {
            self.due = self.ticks.saturating_mul(GROWTH);
            let snapshots = std::mem::take(&mut self.snapshots);
            let is_as_flat = self.newest.spacing.is_some() && self.newest.suits(machine);
            if !is_as_flat && let Some(tuned) = self.newest.tuned(machine, snapshots, self.engine) {
                (self.newest, self.is_waiting) = (tuned, true);
            }
        }
    }

    /// Stops offering the newest code: the run is in it, or never can be.
    pub fn settle(&mut self) {
        self.is_waiting = false;
        self.impatience *= u32::from(self.is_eager);
    }

    /// Notes that a grid has outgrown the newest code.
    pub fn start_again(&mut self) {
        self.due = self.due.min(self.ticks.saturating_add(patience(self.first)));
    }
}

/// After how many ticks it is worth compiling such code again.
fn patience(code: &Compiled) -> u32 {
    (code.time * PATIENCE).div_duration_f32(PERIOD) as u32
}
