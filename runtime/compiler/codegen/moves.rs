//! Moves of the pointer, and the pointers that are not in focus.

use super::Generator;
use crate::compiler::backend::{
    Address, Emit, Field, Instruction, Label, Operand, Operator, Register, Relation, Size, Test,
};
use crate::compiler::ir::{Destination, Offset, Position, Variable};
use crate::program::Edge;

impl Generator<'_> {
    pub(super) fn shift(&mut self, distance: Offset) {
        self.add_long(Register::POINTER, Register::POINTER, self.bytes(distance));
        self.registers.shift(distance);
        let down = distance - Offset::along(distance.columns());
        if down != Offset::ZERO {
            self.move_sides(Operand::Constant(self.bytes(down).into()));
        }
    }

    /// Keeps the sides of a grid's box in the same row and plane as the pointer.
    fn move_sides(&mut self, by: Operand) {
        for to in [Field::Left, Field::Right].map(Field::address) {
            self.emit(Instruction::Update { size: Size::Long, subtract: false, to, by });
        }
    }

    pub(super) fn travel(&mut self, at: Position, to: Destination) {
        if let Destination::Columns { distance, may_cross } = to {
            return self.interpret_if(at, |this, too_far| this.leap(distance, may_cross, too_far));
        }
        if let Destination::Strides { by, stride } = to {
            return self.interpret_if(at, |this, too_far| this.stride(by, stride, too_far));
        }
        self.interpret_if(at, |this, outside_the_box| {
            let distance = match to {
                Destination::RowsDown(rows) => this.distance_to_row(rows, outside_the_box),
                _ => this.distance_to_plane(to),
            };
            let by = distance.into();
            this.compute_long(Operator::Add, Register::POINTER, Register::POINTER, by);
            this.move_sides(by);
        });
    }

    fn leap(&mut self, distance: i64, may_cross: bool, too_far: Label) {
        let goal = self.scratch();
        if may_cross {
            let wall = self.load_field(Field::Wall);
            self.compute_long(Operator::Subtract, goal, Register::POINTER, wall.into());
            self.add_and_deflect(goal, distance);
            self.compute_long(Operator::Add, goal, goal, wall.into());
            self.add_within_bounds(goal, goal, 0, too_far);
        } else {
            self.add_within_bounds(goal, Register::POINTER, distance, too_far);
        }
        self.move_long(Register::POINTER, goal.into());
    }

    fn stride(&mut self, by: Variable, stride: i32, too_far: Label) {
        let (goal, bytes) = (self.load_variable(by), i64::from(stride) * self.size as i64);
        self.compute_long(Operator::Multiply, goal, goal, Operand::Constant(bytes));
        self.compute_long(Operator::Add, goal, goal, Register::POINTER.into());
        self.check_bound(goal, bytes.saturating_mul(u32::MAX.into()), too_far);
        self.move_long(Register::POINTER, goal.into());
    }

    /// A locked register that holds a variable, with zeros above it. No variable may be pinned.
    pub(super) fn load_variable(&mut self, variable: Variable) -> Register {
        let to = self.scratch();
        self.emit(Instruction::Move { size: self.size, to, from: self.address(variable).into() });
        to
    }

    /// Moves a `position`, which is in bytes from the wall, as the ends of the tape allow.
    ///
    /// A move has been seen to reach any right end that it is compiled for, so that fits in memory.
    fn add_and_deflect(&mut self, position: Register, distance: i64) {
        let (rules, size) = (self.program.rules(), self.size as i64);
        let (length, done) = (rules.cells().end, self.label());
        let bytes = |cells: i64| Operand::Constant(cells.saturating_mul(size));
        let distance =
            if rules.edge == Edge::Wrap { distance.rem_euclid(length) } else { distance };
        self.compute_long(Operator::Add, position, position, bytes(distance));
        // What has passed the wall is huge, as an unsigned number.
        self.branch_on_long(position, Relation::Below, bytes(length), done);
        if rules.edge == Edge::Wrap {
            self.compute_long(Operator::Subtract, position, position, bytes(length));
        } else {
            let from = bytes(if distance < 0 { 0 } else { length - 1 });
            self.emit(Instruction::Move { size: Size::Long, to: position, from });
        }
        self.bind(done);
    }

    /// `to = from + distance` in cells, unless the host would have to make room there.
    fn add_within_bounds(&mut self, to: Register, from: Register, distance: i64, too_far: Label) {
        let bytes = distance * self.size as i64;
        self.compute_long(Operator::Add, to, from, Operand::Constant(bytes));
        self.check_bound(to, bytes, too_far);
    }

    /// Branches if the host would have to make room at an address, which has moved up to `bytes`.
    fn check_bound(&mut self, to: Register, bytes: i64, too_far: Label) {
        let edges = self.plan.edges;
        let (relation, bound) = match bytes < 0 {
            true => (Relation::Below, if edges.has_left() { Field::Left } else { Field::Low }),
            false => {
                (Relation::NotBelow, if edges.has_right() { Field::Right } else { Field::High })
            }
        };
        self.branch_on_field(to, relation, bound, too_far);
        // No cell lies in the first pages, but a long move can pass address 0 and wrap round.
        if bytes < -4096 {
            let test = Test {
                size: Size::Long,
                left: to.into(),
                relation: Relation::Below,
                right: Operand::Constant(i64::MAX),
            };
            self.emit(Instruction::Branch { test: !test, to: too_far });
        }
    }

    fn distance_to_row(&mut self, rows: i32, outside_the_box: Label) -> Register {
        let (distance, goal) = (self.load_field(Field::RowPitch), self.scratch());
        if rows != 1 {
            self.compute_long(
                Operator::Multiply,
                distance,
                distance,
                Operand::Constant(rows.into()),
            );
        }
        self.compute_long(Operator::Add, goal, distance, Register::POINTER.into());
        match rows < 0 {
            true => self.branch_on_field(goal, Relation::Below, Field::Top, outside_the_box),
            false => self.branch_on_field(goal, Relation::NotBelow, Field::Bottom, outside_the_box),
        }
        distance
    }

    fn distance_to_plane(&mut self, to: Destination) -> Register {
        let (old, new) = (self.load_field(Field::Plane), self.scratch());
        if let Destination::PlanesOn(count) = to {
            let (planes, wrapped) = (self.program.machine().planes as i32, self.scratch());
            self.add_long(new, old, count.into());
            self.add_long(wrapped, new, -planes);
            let right = Operand::Constant(planes.into());
            let test =
                Test { size: Size::Word, left: new.into(), relation: Relation::Below, right };
            self.emit(Instruction::Select { to: new, test, then: new, otherwise: wrapped });
        } else if let Destination::Plane(plane) = to {
            let from = Operand::Constant(plane.into());
            self.emit(Instruction::Move { size: Size::Word, to: new, from });
        }
        self.store_field(Field::Plane, new);
        self.compute_long(Operator::Subtract, new, new, old.into());
        let pitch = self.load_field(Field::PlanePitch);
        self.compute_long(Operator::Multiply, new, new, pitch.into());
        new
    }

    /// Stores the address of a cell in the context.
    pub(super) fn point(&mut self, field: Field, offset: Offset) {
        let mut address = Register::POINTER;
        if offset != Offset::ZERO {
            address = self.scratch();
            self.add_long(address, Register::POINTER, self.bytes(offset));
        }
        self.store_field(field, address);
    }

    pub(super) fn aim(&mut self, at: Position, pointer: u8, from: u8, distance: i64) {
        self.interpret_if(at, |this, near_an_end| {
            let address = this.load_field(Field::Pointer(from));
            this.add_within_bounds(address, address, distance, near_an_end);
            this.store_field(Field::Pointer(pointer), address);
        });
    }

    pub(super) fn focus(&mut self, pointer: u8) {
        let from = Field::Pointer(pointer).address().into();
        self.emit(Instruction::Move { size: Size::Long, to: Register::POINTER, from });
        self.registers.forget();
    }

    pub(super) fn fetch_through(&mut self, pointer: u8, into: Variable) {
        let (size, register) = (self.size, self.load_field(Field::Pointer(pointer)));
        let from = Address { base: register, offset: 0 }.into();
        self.emit(Instruction::Move { size, to: register, from });
        self.emit(Instruction::Store { size, to: self.address(into), from: register.into() });
        self.registers.overwrite(into);
        self.registers.slot(register).mirrors = Some(into);
    }

    pub(super) fn put_through(&mut self, pointer: u8, from: Variable) {
        let from = self.hold(from.into()).into();
        let to = Address { base: self.load_field(Field::Pointer(pointer)), offset: 0 };
        self.emit(Instruction::Store { size: self.size, to, from });
        self.registers.forget();
    }
}
