//! Lowers the ops that move pointers, and chooses which pointer is in focus.

use super::lowering::{Builder, Lowering};
use super::planes;
use crate::abi::{Code, Op};
use crate::compiler::ir::Destination::PlanesOn;
use crate::compiler::ir::{Destination, Guard, Offset, Primitive, Sides, Statement, Variable};
use crate::program::{amount, index};

impl<B: Builder> Lowering<'_, B> {
    /// The offset of the cell under one of the machine's pointers, if it is known.
    #[inline]
    pub(super) fn offset_of(&self, pointer: u8) -> Option<Offset> {
        if pointer == self.at.focus {
            return Some(self.at.offset);
        }
        let distance = self.ties.distance(pointer, self.at.focus)?;
        Some(self.at.offset + Offset::along(distance))
    }

    /// Lowers a move along the row.
    pub(super) fn slide(&mut self, op: &Op) {
        let (pointer, from) = (index(op.target), index(op.left));
        if self.outline.ties.is_none() && (pointer, from) != (self.at.focus, self.at.focus) {
            self.catch_up();
            return self.interpret();
        }
        let distance = amount(op);
        let walled = self.plan.walled_moves.get(&self.at.op);
        if let Some(&Some(start)) = walled
            && (pointer, from) == (self.at.focus, self.at.focus)
            && let Some(end) = self.program.rules().landing(start as i64 + distance)
            && end.max(start as i64) <= Offset::MOST_COLUMNS.into()
        {
            return self.slide_between([start as i32, end as i32].map(Offset::along));
        }
        let is_offset = distance.abs() <= Offset::MOST_COLUMNS.into() && walled.is_none();
        if pointer == self.at.focus && (self.offset_of(from).is_none() || !is_offset) {
            self.refocus(from);
        }
        let goal = |this: &Self| Some(i64::from(this.offset_of(from)?.columns()) + distance);
        if !is_offset || goal(self).is_some_and(|it| it.abs() > Offset::MOST_COLUMNS.into()) {
            self.catch_up();
            self.check(false);
        }
        self.account();
        match self.offset_of(from).filter(|_| is_offset) {
            Some(start) => self.move_to(pointer, start + Offset::along(distance as i32)),
            None if pointer == self.at.focus => {
                let to = Destination::Columns { distance, may_cross: walled.is_some() };
                self.primitive(Primitive::Travel(to));
            }
            None => {
                if from == self.at.focus {
                    self.primitive(Primitive::Point { pointer: from, offset: self.at.offset });
                }
                self.primitive(Primitive::Aim { pointer, from, distance });
            }
        }
        if self.outline.ties.is_some() {
            self.ties.follow(op);
        }
    }

    /// Lowers a move whose distance is known only at run time. No pointers are tied in its program.
    pub(super) fn leap(&mut self, op: &Op) {
        self.catch_up();
        let is_local =
            op.code == Code::MOVE_BY && [op.target, op.left].map(index) == [self.at.focus; 2];
        // The product must stay far from the size of an address.
        let is_short = self.plan.width.bits() <= 32 && i16::try_from(op.value).is_ok();
        let Some(by) = self.variable(op.right).filter(|_| is_local && is_short) else {
            return self.interpret();
        };
        self.check(false);
        self.account();
        self.primitive(Primitive::Travel(Destination::Strides { by, stride: op.value }));
    }

    /// Lowers a move that is expected to `start` so far from the wall, and so to `end` so far.
    fn slide_between(&mut self, [start, end]: [Offset; 2]) {
        let is_far =
            |it: Offset| (self.at.offset - start + it).columns().abs() > Offset::MOST_COLUMNS;
        if is_far(Offset::ZERO) || is_far(end) {
            self.catch_up();
        }
        let wall = self.at.offset - start;
        self.account();
        let (block, graph) = self.block();
        block.add_guard(Guard::wall(wall), graph);
        self.move_to(self.at.focus, wall + end);
    }

    fn move_to(&mut self, pointer: u8, offset: Offset) {
        self.touch(Variable::Cell(offset));
        if pointer == self.at.focus {
            self.at.offset = offset;
        } else {
            self.primitive(Primitive::Point { pointer, offset });
        }
    }

    /// Lowers a change of row or plane.
    pub(super) fn travel(&mut self, op: &Op) {
        let planes = self.program.machine().planes as i32;
        let rows =
            if op.code == Code::MOVE_ROW { op.value.saturating_mul(op.repeat.into()) } else { 0 };
        if self.plan.is_flat && rows.unsigned_abs() <= Offset::MOST_ROWS as u32 {
            if (self.at.offset.rows() + rows).abs() > Offset::MOST_ROWS {
                self.catch_up();
            }
            self.account();
            let from = self.at.offset;
            let plane = planes::plane_after(op, from.plane(), planes);
            return self
                .move_to(self.at.focus, Offset::new(from.columns(), from.rows() + rows, plane));
        }
        self.catch_up();
        let is_local = [op.target, op.left].map(index) == [self.at.focus; 2];
        if !is_local || rows.unsigned_abs() > Offset::MOST_COLUMNS as u32 {
            return self.interpret();
        }
        self.account();
        let to = match op.code {
            Code::MOVE_ROW => Destination::RowsDown(rows),
            Code::MOVE_PLANE => PlanesOn(op.value.rem_euclid(planes) as u8),
            _ => Destination::Plane(op.value as u8),
        };
        // A change of plane cannot fail, so two in a row need no position between them.
        match (self.body.last_mut(), to) {
            (Some(Statement::Primitive(_, Primitive::Travel(PlanesOn(count)))), PlanesOn(more)) => {
                *count = (*count + more) % planes as u8;
            }
            _ => self.primitive(Primitive::Travel(to)),
        }
    }

    /// Moves the pointer to the row and column of the one in focus.
    pub(super) fn catch_up(&mut self) {
        self.shift_to(Offset::new(0, 0, self.at.offset.plane()));
    }

    /// Moves the pointer so that the one in focus is at `offset`.
    pub(super) fn shift_to(&mut self, offset: Offset) {
        if self.at.offset != offset {
            self.push(Statement::Shift(self.at.offset - offset));
            self.at.offset = offset;
        }
    }

    pub(super) fn refocus(&mut self, pointer: u8) {
        if pointer == self.at.focus {
            return;
        }
        self.primitive(Primitive::Point { pointer: self.at.focus, offset: self.at.offset });
        let known = self.offset_of(pointer);
        (self.at.focus, self.at.offset) = (pointer, known.unwrap_or_default());
        if known.is_none() {
            self.primitive(Primitive::Focus(pointer));
            self.check(false);
        }
    }

    /// Offers a check of both ends of the line. The pass that places checks keeps what is needed of
    /// it.
    pub(super) fn check(&mut self, polls: bool) {
        self.push(Statement::Check { at: self.at, sides: Sides::BOTH, polls });
    }
}
