//! The verifier: refuses any op stream that a later stage could trip on, and links the rest.

use rustc_hash::FxHashMap;

use super::{Listing, MOST_OPS, OpIndex};
use crate::abi::{Code, Facing, Machine, Op, Operand, OperandKind, Shape};

/// Why an op stream is invalid. This is a fault of the plugin, not of the user's program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{problem}", op.map_or(String::new(), |op| format!("op {op}: ")))]
#[non_exhaustive]
pub struct Flaw {
    /// The index of the op at fault, unless it is the machine that is wrong.
    pub op: Option<usize>,
    /// What is wrong.
    pub problem: String,
}

/// Checks a listing, and gives each op's link.
pub(super) fn verify(listing: &Listing) -> Result<Vec<OpIndex>, Flaw> {
    let whole = |problem| Flaw { op: None, problem };
    check_machine(&listing.machine).map_err(whole)?;
    if listing.ops.len() > MOST_OPS {
        return Err(whole(format!("there are more than {MOST_OPS} ops")));
    }
    // A program has few kinds of op, so those whose operands have passed are remembered.
    let mut passed = [None; 64];
    for (index, op) in listing.ops.iter().enumerate() {
        let kind = Some([op.code.0, op.target.0, op.left.0, op.right.0, op.extra.0]);
        let known = &mut passed[usize::from(op.code.0) % 64];
        if std::mem::replace(known, kind) != kind {
            check_operands(op, &listing.machine).map_err(|problem| flaw(index, problem))?;
        }
        check_fields(op, listing).map_err(|problem| flaw(index, problem))?;
    }
    link(&listing.ops)
}

fn flaw(index: usize, problem: impl Into<String>) -> Flaw {
    Flaw { op: Some(index), problem: problem.into() }
}

fn check_machine(machine: &Machine) -> Result<(), String> {
    let most_planes = match machine.shape {
        Shape::LINE | Shape::WALLED_LINE => 1,
        Shape::GRID => 4,
        Shape(unknown) => return Err(format!("the machine has the unknown shape {unknown}")),
    };
    for (what, count, least, most) in [
        ("planes", machine.planes, 1, most_planes),
        ("pointers", machine.pointers, 1, Machine::MOST),
        ("registers", machine.registers, 0, Machine::MOST),
        ("slots", machine.slots, 0, Machine::MOST),
    ] {
        if !(least..=most).contains(&count) {
            return Err(format!("the machine has {count} {what}, but may have {least} to {most}"));
        }
    }
    if machine.widths == 0 || machine.widths & !(8 + 16 + 32) != 0 {
        return Err(format!("the cell widths, {}, are no sum of 8, 16 and 32", machine.widths));
    }
    Ok(())
}

/// What may stand in one of an op's operands.
#[derive(Clone, Copy)]
enum Role {
    Absent,
    Input,
    Output,
    MaybeOutput,
    Pointer,
    Slot,
}

/// The roles of `target`, `left`, `right` and `extra`.
fn roles(code: Code) -> Option<[Role; 4]> {
    use Role::*;
    Some(match code {
        Code::NOTHING | Code::HALT | Code::LABEL | Code::JUMP => [Absent; 4],
        Code::FUNCTION | Code::RETURN | Code::CALL => [Absent; 4],
        Code::READ => [Output, Absent, Absent, Absent],
        Code::WRITE | Code::LOOP | Code::END => [Absent, Input, Absent, Absent],
        Code::JUMP_IF_ZERO | Code::JUMP_UNLESS_ZERO => [Absent, Input, Absent, Absent],
        Code::MOVE | Code::MOVE_ROW => [Pointer, Pointer, Absent, Absent],
        Code::MOVE_PLANE | Code::SET_PLANE => [Pointer, Pointer, Absent, Absent],
        Code::COPY => [Output, Input, Absent, Absent],
        Code::ADD | Code::SUBTRACT | Code::AND | Code::OR => [Output, Input, Input, Absent],
        Code::XOR | Code::SHIFT_LEFT | Code::SHIFT_RIGHT => [Output, Input, Input, Absent],
        Code::MULTIPLY | Code::DIVIDE | Code::REMAINDER => [Output, Input, Input, MaybeOutput],
        Code::ADD_CARRY | Code::SUBTRACT_CARRY => [Output, Input, Input, Output],
        Code::SHIFT_LEFT_CARRY | Code::SHIFT_RIGHT_CARRY => [Output, Input, Absent, Output],
        Code::SET_SLOT => [Slot, Absent, Absent, Absent],
        Code::CALL_SLOT => [Absent, Slot, Absent, Absent],
        _ => return None,
    })
}

impl Role {
    #[inline]
    fn admits(self, operand: Operand, machine: &Machine) -> bool {
        use Role::*;
        match (operand.kind(), self) {
            (OperandKind::None, Absent | MaybeOutput) | (OperandKind::Constant, Input) => true,
            (OperandKind::Cell(index), Input | Output | MaybeOutput | Pointer) => {
                u32::from(index) < machine.pointers
            }
            (OperandKind::Register(index), Input | Output | MaybeOutput) => {
                u32::from(index) < machine.registers
            }
            (OperandKind::Slot(index), Slot) => u32::from(index) < machine.slots,
            _ => false,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Absent => "none",
            Self::Input => "the constant, or one of the machine's cells or registers",
            Self::Output => "one of the machine's cells or registers",
            Self::MaybeOutput => "none, or one of the machine's cells or registers",
            Self::Pointer => "one of the machine's pointers",
            Self::Slot => "one of the machine's slots",
        }
    }
}

fn check_operands(op: &Op, machine: &Machine) -> Result<(), String> {
    let roles = roles(op.code).ok_or_else(|| format!("the code {} is unknown", op.code.0))?;
    let operands = [op.target, op.left, op.right, op.extra];
    if let Some(wrong) = (0..4).find(|&at| !roles[at].admits(operands[at], machine)) {
        let field = ["target", "left", "right", "extra"][wrong];
        let (kind, wanted) = (operands[wrong].kind(), roles[wrong].description());
        return Err(format!("its {field} operand is {kind:?}, but must be {wanted}"));
    }
    Ok(())
}

fn check_fields(op: &Op, listing: &Listing) -> Result<(), &'static str> {
    let machine = &listing.machine;
    let problem = match op.code {
        _ if op.repeat == 0 => "its repeat is 0, but must be at least 1",
        _ if op.repeat > 1 && !op.can_repeat() => "it repeats, but is no op that can",
        _ if op.facing.0 > Facing::NORTH.0 => "its facing is unknown",
        _ if usize::from(op.command) >= listing.commands.len() => "its command has no name",
        Code::MOVE_ROW | Code::MOVE_PLANE | Code::SET_PLANE if machine.shape != Shape::GRID => {
            "it moves between rows or planes, but the memory is no grid"
        }
        Code::SET_PLANE if op.value as u32 >= machine.planes => "the memory has no such plane",
        Code::LOOP | Code::END | Code::JUMP | Code::JUMP_IF_ZERO | Code::JUMP_UNLESS_ZERO
            if op.steps == 0 =>
        {
            "a bracket or jump must take at least one step"
        }
        Code::CALL | Code::CALL_SLOT if op.steps == 0 => "a call must take at least one step",
        _ => return Ok(()),
    };
    Err(problem)
}

fn link(ops: &[Op]) -> Result<Vec<OpIndex>, Flaw> {
    let mut links = vec![0; ops.len()];
    let mut open_loops = FxHashMap::<i32, Vec<usize>>::default();
    let mut open_bodies = Vec::new();
    let mut defined = FxHashMap::default();
    let mut references = Vec::new();
    for (index, op) in ops.iter().enumerate() {
        let opener = match op.code {
            Code::END => {
                let opener = open_loops.get_mut(&op.value).and_then(Vec::pop);
                opener.ok_or_else(|| flaw(index, "this END has no LOOP"))?
            }
            Code::RETURN => {
                open_bodies.pop().ok_or_else(|| flaw(index, "this RETURN has no FUNCTION"))?
            }
            Code::LOOP => {
                open_loops.entry(op.value).or_default().push(index);
                continue;
            }
            Code::LABEL | Code::FUNCTION => {
                if defined.insert((op.code, op.value), index).is_some() {
                    return Err(flaw(index, format!("the number {} is taken", op.value)));
                }
                if op.code == Code::FUNCTION {
                    links[index] = ops.len() as OpIndex;
                    open_bodies.push(index);
                }
                continue;
            }
            Code::JUMP | Code::JUMP_IF_ZERO | Code::JUMP_UNLESS_ZERO => {
                references.push((index, Code::LABEL, "LABEL"));
                continue;
            }
            Code::CALL | Code::SET_SLOT => {
                references.push((index, Code::FUNCTION, "FUNCTION"));
                continue;
            }
            _ => continue,
        };
        links[opener] = index as OpIndex;
        links[index] = opener as OpIndex;
    }
    if let Some(index) = open_loops.into_values().flatten().min() {
        return Err(flaw(index, "this LOOP has no END"));
    }
    for (index, code, what) in references {
        let number = ops[index].value;
        let missing = || flaw(index, format!("there is no {what} {number}"));
        links[index] = *defined.get(&(code, number)).ok_or_else(missing)? as OpIndex;
    }
    Ok(links)
}
