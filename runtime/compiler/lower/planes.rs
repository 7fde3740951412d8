//! Finds whether the plane is known at every op, so that a grid's code can be flat.

use super::nesting;
use crate::abi::{Code, Op, Operand, Shape};
use crate::compiler::ir::Offset;
use crate::program::{Program, ends_run};

/// Whether a program changes row or plane, and has only loops that nest and end on the plane that
/// they began on.
pub(crate) fn can_be_flat(program: &Program) -> bool {
    let (ops, machine) = (program.ops(), program.machine());
    let planes = machine.planes as i32;
    if machine.shape != Shape::GRID || machine.pointers != 1 || planes > Offset::PLANES {
        return false;
    }
    let structured = nesting::structured(program, |it| it != Operand::CONSTANT);
    let (mut plane, mut at_open_loops, mut travels) = (0, Vec::new(), false);
    for (op, is_structured) in ops.iter().zip(structured) {
        match op.code {
            Code::MOVE_ROW | Code::MOVE_PLANE | Code::SET_PLANE => {
                (plane, travels) = (plane_after(op, plane, planes), true);
            }
            Code::LOOP if is_structured => at_open_loops.push(plane),
            Code::END if is_structured && at_open_loops.pop() == Some(plane) => {}
            code if ends_run(op) && code != Code::HALT => return false,
            _ => {}
        }
    }
    travels
}

pub(super) fn plane_after(op: &Op, plane: i32, planes: i32) -> i32 {
    match op.code {
        Code::MOVE_PLANE => (plane + op.value.rem_euclid(planes)) % planes,
        Code::SET_PLANE => op.value,
        _ => plane,
    }
}
