//! Classes of ops, and the parts of their operands.

use crate::abi::{Class, Machine, Op, Operand, OperandKind};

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
