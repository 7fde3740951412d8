//! Finds whether the plane is known at every op, so that a grid's code can be flat.

use crate::abi::{Code, Op, Shape};
use crate::compiler::ir::Offset;
use crate::program::{Program, ends_run};

/// The plane before each op and at the end, for a program that changes row or plane, and has only
/// loops that end on the plane that they began on.
pub(super) fn analyse(program: &Program) -> Option<Vec<u8>> {
    let (ops, machine) = (program.packed(), program.machine());
    let planes = machine.planes as i32;
    if machine.shape != Shape::GRID || machine.pointers != 1 || planes > Offset::PLANES {
        return None;
    }
    let (mut before, mut plane, mut travels) =
        (Vec::with_capacity(program.op_count() + 1), 0, false);
    for (at, op) in (0..).zip(ops.from(0)) {
        before.push(plane as u8);
        match op.code {
            Code::MOVE_ROW | Code::MOVE_PLANE | Code::SET_PLANE => {
                (plane, travels) = (plane_after(op, plane, planes), true);
            }
            Code::LOOP | Code::HALT => {}
            Code::END if before[ops.link(at) as usize] == plane as u8 => {}
            _ if ends_run(op) => return None,
            _ => {}
        }
    }
    before.push(plane as u8);
    travels.then_some(before)
}

pub(super) fn plane_after(op: &Op, plane: i32, planes: i32) -> i32 {
    match op.code {
        Code::MOVE_PLANE => (plane + op.value.rem_euclid(planes)) % planes,
        Code::SET_PLANE => op.value,
        _ => plane,
    }
}
