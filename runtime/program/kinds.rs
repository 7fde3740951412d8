//! Classes of ops, and the parts of their operands.

use crate::abi::{Class, Code, Machine, Op, Operand, OperandKind};

/// Whether an op may go on just after the one that it names: it is a bracket or a jump.
#[inline]
pub(crate) fn is_jump(op: &Op) -> bool {
    matches!(op.code.class(), Class::Branch | Class::Jump)
}

pub(crate) fn is_call(op: &Op) -> bool {
    op.code.class() == Class::Call
}

/// Whether control never comes to the op after this one from it.
pub(crate) fn never_falls_through(op: &Op) -> bool {
    matches!(op.code.class(), Class::Halt | Class::Fault | Class::Jump)
}

/// Whether control can leave at this op or arrive just after it, so that a straight run ends here.
#[inline]
pub(crate) fn ends_run(op: &Op) -> bool {
    use Class::*;
    matches!(op.code.class(), Halt | Branch | Jump | Entry | Call | Return)
}

/// How far a run of moves goes, or what a run of additions or subtractions adds.
#[inline]
pub(crate) fn amount(op: &Op) -> i64 {
    let sign = 1 - 2 * i64::from(op.code == Code::SUBTRACT);
    sign * i64::from(op.value) * i64::from(op.repeat)
}

/// The steps of an op, with all its repeats.
#[inline]
pub(crate) fn steps(op: &Op) -> u64 {
    u64::from(op.steps) * u64::from(op.repeat)
}

/// Which pointer, register or slot an operand names.
#[inline]
pub(crate) fn index(operand: Operand) -> u8 {
    match operand.kind() {
        OperandKind::Cell(index) | OperandKind::Register(index) | OperandKind::Slot(index) => index,
        _ => 0,
    }
}

/// The most pointers, the most registers and the most slots.
pub(crate) const MOST: usize = Machine::MOST as usize;
