//! Decides when a long run is compiled again, and takes the snapshots that the compiler learns from.

use std::time::Duration;

use super::ticker::PERIOD;
use super::{Compiled, Counting, Level, Tuning};
use crate::abi::Shape;
use crate::ir::Variable;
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

pub(super) struct Tuner {
    is_eager: bool,
    ticks: u32,
    /// The tick from which compiling is worth its time.
    due: u32,
    /// The newest, since the last compilation.
    snapshots: Vec<Snapshot>,
}

impl Tuner {
    /// A tuner for a run that starts in `compiled`, unless that must stay or has nothing to gain.
    pub fn new(tuning: Tuning, compiled: &Compiled, shape: Shape) -> Option<Self> {
        let (plan, is_eager) = (&compiled.plan, tuning == Tuning::Eager);
        let is_observed = plan.explains || plan.counting == Counting::Tallies;
        let wait = if is_eager { Duration::ZERO } else { compiled.time * PATIENCE };
        let due = wait.div_duration_f32(PERIOD) as u32;
        (tuning != Tuning::Off && plan.level == Level::O2 && shape != Shape::GRID && !is_observed)
            .then(|| Self { is_eager, ticks: 0, due, snapshots: Vec::new() })
    }

    /// Whether the very next check should count as a tick.
    pub fn is_impatient(&self) -> bool {
        self.is_eager && self.ticks < EAGER_TICKS
    }

    /// Notes a tick; with the pointer in focus, if the machine is at the head of a loop. Gives the
    /// snapshots when it is time to compile.
    pub fn tick(&mut self, machine: &Machine, at_head: Option<u8>) -> Option<Vec<Snapshot>> {
        self.ticks += 1;
        if self.snapshots.len() == MOST_SNAPSHOTS {
            self.snapshots.remove(0);
        }
        self.snapshots.push(Snapshot::of(machine, at_head?));
        (self.ticks >= self.due && self.snapshots.len() >= FEWEST_SNAPSHOTS).then(|| {
            self.due = self.ticks.saturating_mul(GROWTH);
            std::mem::take(&mut self.snapshots)
        })
    }
}
