//! Steps that keep an eye on a watched cell.

use crate::abi::{Code, Op, OperandKind};
use crate::machine::{Cause, Change, Machine};

impl Machine<'_> {
    /// As [`Machine::step`]. If that changes the watched cell, it finishes the command, and stops the
    /// run if the watchpoint is then met.
    pub(super) fn step_watching(&mut self) -> Result<(), Cause> {
        let Some(spot) = self.watch.as_ref().map(|watch| watch.point.spot) else {
            return self.step();
        };
        let (ops, old) = (self.program.packed(), self.memory.cell_at(spot));
        let (at, before) = (self.next, self.repeats_done);
        self.step()?;
        if self.memory.cell_at(spot) == old {
            return Ok(());
        }
        while ops.get(self.next).is_some_and(|op| op.steps == 0) {
            self.step()?;
        }
        let new = self.memory.cell_at(spot);
        if let Some(watch) = self.watch.as_mut().filter(|it| new != old && it.point.is_met_by(new))
        {
            let place = self.program.placed(at).place().advanced(before.into());
            watch.met = Some(Change { place, old, new });
            self.step_limit = self.steps;
        }
        Ok(())
    }

    /// Whether a run of additions is to the watched cell.
    pub(super) fn adds_to_watched(&self, op: &Op) -> bool {
        let OperandKind::Cell(pointer) = op.target.kind() else { return false };
        matches!(op.code, Code::ADD | Code::SUBTRACT)
            && self.watched_index() == Some(self.memory.pointers[usize::from(pointer)])
    }
}
