//! Lowers the ops that move pointers, and chooses which pointer is in focus.

use super::{Lowering, planes};
use crate::abi::{Code, Op};
use crate::compiler::ir::Destination::PlanesOn;
use crate::compiler::ir::{Destination, Displacement, Extent, Sides, Statement, Variable};
use crate::program::index;

/// An offset is kept below this by shifting the pointer; a longer move is the interpreter's.
const FURTHEST: i64 = 1 << 16;
/// The same for rows, in flat code.
const MOST_ROWS: u32 = 15;

impl Lowering<'_> {
    /// The offset of the cell under one of the machine's pointers, if it is known.
    #[inline]
    pub(super) fn offset_of(&self, pointer: u8) -> Option<i32> {
        if pointer == self.at.focus {
            return Some(self.at.offset);
        }
        self.ties.distance(pointer, self.at.focus).map(|distance| self.at.offset + distance)
    }

    pub(super) fn slide(&mut self, op: &Op) {
        let (pointer, from) = (index(op.target), index(op.left));
        let distance = i64::from(op.value) * i64::from(op.repeat);
        let is_local = (pointer, from) == (self.at.focus, self.at.focus);
        if distance.abs() > FURTHEST || !is_local && self.all_ties.is_none() {
            self.catch_up();
            self.interpret(op);
        } else {
            self.slide_natively(op, pointer, from, distance as i32);
        }
        if self.all_ties.is_some() {
            self.ties.follow(op);
        }
    }

    fn slide_natively(&mut self, op: &Op, pointer: u8, from: u8, distance: i32) {
        if pointer == self.at.focus && self.offset_of(from).is_none() {
            self.refocus(from);
        }
        if i64::from(Extent::at(self.at.offset).columns_out()) > FURTHEST {
            self.catch_up();
            self.check(false);
        }
        self.charge(op);
        let Some(start) = self.offset_of(from) else {
            return self.push(Statement::Aim { at: self.at, pointer, from, distance });
        };
        let offset = start + distance;
        self.touch(Variable::Cell(offset));
        if pointer == self.at.focus {
            self.at.offset = offset;
        } else {
            self.push(Statement::Point { pointer, offset });
        }
    }

    /// In flat code a change of row or plane is one more offset.
    pub(super) fn travel_flat(&mut self, op: &Op) {
        let rows =
            if op.code == Code::MOVE_ROW { op.value.saturating_mul(op.repeat.into()) } else { 0 };
        if rows.unsigned_abs() > MOST_ROWS {
            self.catch_up();
            return self.interpret(op);
        }
        if Extent::at(self.at.offset).rows_out() > MOST_ROWS {
            self.catch_up();
        }
        self.charge(op);
        let from = Displacement::of(self.at.offset);
        let plane = planes::plane_after(op, from.plane, self.program.machine().planes as i32);
        let offset = Displacement { plane, rows: from.rows + rows, ..from }.offset();
        self.touch(Variable::Cell(offset));
        self.at.offset = offset;
    }

    pub(super) fn travel(&mut self, op: &Op) {
        self.shift_to(0);
        let planes = self.program.machine().planes as i32;
        let to = match op.code {
            Code::MOVE_ROW => op.value.checked_mul(op.repeat.into()).map(Destination::RowsDown),
            Code::MOVE_PLANE => Some(PlanesOn(op.value.rem_euclid(planes) as u8)),
            _ => Some(Destination::Plane(op.value as u8)),
        };
        let is_local = [op.target, op.left].map(index) == [self.at.focus; 2];
        match to {
            Some(Destination::RowsDown(rows)) if i64::from(rows).abs() > FURTHEST => {
                self.interpret(op);
            }
            Some(to) if is_local => {
                self.charge(op);
                // A change of plane cannot fail, so two in a row need no position between them.
                match (self.body.last_mut(), to) {
                    (Some(Statement::Travel { to: PlanesOn(count), .. }), PlanesOn(more)) => {
                        *count = (*count + more) % planes as u8;
                    }
                    _ => self.push(Statement::Travel { at: self.at, to }),
                }
            }
            _ => self.interpret(op),
        }
    }

    /// Moves the pointer to the row and column of the one in focus.
    pub(super) fn catch_up(&mut self) {
        let plane = Displacement::of(self.at.offset).plane;
        self.shift_to(Displacement { plane, ..Displacement::default() }.offset());
    }

    /// Moves the pointer so that the one in focus is at `offset`.
    pub(super) fn shift_to(&mut self, offset: i32) {
        if self.at.offset != offset {
            self.push(Statement::Shift(self.at.offset - offset));
            self.at.offset = offset;
        }
    }

    pub(super) fn refocus(&mut self, pointer: u8) {
        if pointer == self.at.focus {
            return;
        }
        self.push(Statement::Point { pointer: self.at.focus, offset: self.at.offset });
        let known = self.offset_of(pointer);
        (self.at.focus, self.at.offset) = (pointer, known.unwrap_or(0));
        if known.is_none() {
            self.push(Statement::Focus(pointer));
            self.check(false);
        }
    }

    /// Offers a check of both ends of the line. The bounds pass keeps what is needed of it.
    pub(super) fn check(&mut self, polls: bool) {
        self.push(Statement::Check { at: self.at, sides: Sides::BOTH, polls });
    }
}
