//! The verifier: refuses any op stream that a later stage could trip on, and links the rest.

use rustc_hash::FxHashMap;

use super::kinds::is_call;
use super::{Listing, MOST_OPS, OpIndex};
use crate::abi::{
    Class, Code, Facing, Machine, Needs, Op, Operand, OperandKind, Role, Row, Shape, ValueRole,
};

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

/// What verifying finds out.
#[derive(Debug)]
pub(super) struct Findings {
    /// For each op, the op that it names.
    pub links: Vec<OpIndex>,
    pub has_calls: bool,
    pub has_jumps: bool,
    /// The brackets and jumps that go backwards and take no step, in order.
    pub free_returns: Vec<usize>,
}

/// Checks a listing.
pub(super) fn verify(listing: &Listing) -> Result<Findings, Flaw> {
    let whole = |problem| Flaw { op: None, problem };
    check_machine(&listing.machine).map_err(whole)?;
    if listing.ops.len() > MOST_OPS {
        return Err(whole(format!("there are more than {MOST_OPS} ops")));
    }
    // A program has few kinds of op. Those that have passed are remembered, each with the most
    // repeats that it may have.
    let mut passed = [(0, 0); 64];
    let mut linker = Linker { links: vec![0; listing.ops.len()], ..Linker::default() };
    for (first, chunk) in (0..).step_by(CHUNK).zip(listing.ops.chunks(CHUNK)) {
        let mut controls = 0_u64;
        for (place, op) in chunk.iter().enumerate() {
            let known = &mut passed[usize::from(op.command) % 64];
            if known.0 != kind(op) || op.repeat.wrapping_sub(1) >= known.1 {
                check(op, listing).map_err(|problem| flaw(first + place, problem))?;
                *known = (kind(op), if op.can_repeat() { u16::MAX } else { 1 });
            }
            controls |= u64::from(op.code.class().is_control()) << place;
        }
        while controls != 0 {
            let place = controls.trailing_zeros() as usize;
            linker.see(first + place, &chunk[place], listing.ops.len())?;
            controls &= controls - 1;
        }
    }
    linker.finish(&listing.ops)
}

/// The ops that need linking are picked out this many at a time, with no branch to mispredict.
const CHUNK: usize = u64::BITS as usize;

/// All of an op but its place and its repeats.
#[inline]
fn kind(op: &Op) -> u128 {
    let [low, high] = op.command.to_le_bytes();
    let head = [op.code.0, op.target.0, op.left.0, op.right.0, op.extra.0, op.facing.0, low, high];
    let tail = u64::from(op.steps) << 32 | u64::from(op.value as u32);
    u128::from(u64::from_le_bytes(head)) << 64 | u128::from(tail)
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
    if machine.widths == 0 || machine.widths & !(8 + 16 + 32 + 64) != 0 {
        return Err(format!("the cell widths, {}, are no sum of 8, 16, 32 and 64", machine.widths));
    }
    Ok(())
}

fn admits(role: Role, operand: Operand, machine: &Machine) -> bool {
    use Role::*;
    let (index, count) = match (operand.kind(), role) {
        (OperandKind::None, Absent | Optional) | (OperandKind::Constant, Input) => return true,
        (OperandKind::Cell(index), Input | Variable | Optional | Carry | Pointer) => {
            (index, machine.pointers)
        }
        (OperandKind::Register(index), Input | Variable | Optional | Carry) => {
            (index, machine.registers)
        }
        (OperandKind::Slot(index), Slot) => (index, machine.slots),
        _ => return false,
    };
    u32::from(index) < count
}

fn description(role: Role) -> &'static str {
    match role {
        Role::Absent => "none",
        Role::Input => "the constant, or one of the machine's cells or registers",
        Role::Optional => "none, or one of the machine's cells or registers",
        Role::Pointer => "one of the machine's pointers",
        Role::Slot => "one of the machine's slots",
        _ => "one of the machine's cells or registers",
    }
}

/// Holds an op against its row of the table.
fn check(op: &Op, listing: &Listing) -> Result<(), String> {
    let Some(Row { class, operands: roles, value, needs, .. }) = op.code.row() else {
        return Err(format!("the code {} is unknown, and may need a newer brainprism", op.code.0));
    };
    let (machine, operands) = (&listing.machine, [op.target, op.left, op.right, op.extra]);
    if let Some(wrong) = (0..4).find(|&at| !admits(roles[at], operands[at], machine)) {
        let field = ["target", "left", "right", "extra"][wrong];
        let (kind, wanted) = (operands[wrong].kind(), description(roles[wrong]));
        return Err(format!("its {field} operand is {kind:?}, but must be {wanted}"));
    }
    let is_grid = machine.shape == Shape::GRID;
    let problem = match (needs, value) {
        _ if op.repeat == 0 => "its repeat is 0, but must be at least 1",
        _ if op.repeat > 1 && !op.can_repeat() => "it repeats, but is no op that can",
        _ if op.facing.0 > Facing::NORTH.0 => "its facing is unknown",
        _ if usize::from(op.command) >= listing.commands.len() => "its command has no name",
        _ if class == Class::Call && op.steps == 0 => "a call must take at least one step",
        (Needs::Grid, _) if !is_grid => {
            "it moves between rows or planes, but the memory is no grid"
        }
        (Needs::Line, _) if is_grid => "it counts cells along a line, but the memory is a grid",
        (_, ValueRole::Plane) if op.value as u32 >= machine.planes => {
            "the memory has no such plane"
        }
        (_, ValueRole::BitOrder) if op.value as u32 > 1 => "its order of bits is unknown",
        _ => return Ok(()),
    };
    Err(problem.into())
}

#[derive(Default)]
struct Linker {
    links: Vec<OpIndex>,
    /// The open loops, innermost last: those whose value is 0, as nearly all are, and the others.
    open_loops: Vec<usize>,
    other_loops: FxHashMap<i32, Vec<usize>>,
    open_bodies: Vec<usize>,
    defined: FxHashMap<(Code, i32), usize>,
    /// The jumps and calls, and the ops that store functions.
    references: Vec<usize>,
    free_returns: Vec<usize>,
}

impl Linker {
    #[inline]
    fn loops(&mut self, value: i32) -> &mut Vec<usize> {
        if value == 0 { &mut self.open_loops } else { self.other_loops.entry(value).or_default() }
    }

    #[inline]
    fn see(&mut self, index: usize, op: &Op, count: usize) -> Result<(), Flaw> {
        let (opener, problem) = match op.code {
            Code::LOOP => {
                self.loops(op.value).push(index);
                return Ok(());
            }
            Code::END => {
                self.free_returns.extend((op.steps == 0).then_some(index));
                (self.loops(op.value).pop(), "this END has no LOOP")
            }
            Code::RETURN => (self.open_bodies.pop(), "this RETURN has no FUNCTION"),
            Code::LABEL | Code::FUNCTION => return self.define(index, op, count),
            _ => {
                self.references.push(index);
                return Ok(());
            }
        };
        let opener = opener.ok_or_else(|| flaw(index, problem))?;
        (self.links[opener], self.links[index]) = (index as OpIndex, opener as OpIndex);
        Ok(())
    }

    fn define(&mut self, index: usize, op: &Op, count: usize) -> Result<(), Flaw> {
        if self.defined.insert((op.code, op.value), index).is_some() {
            return Err(flaw(index, format!("the number {} is taken", op.value)));
        }
        if op.code == Code::FUNCTION {
            self.links[index] = count as OpIndex;
            self.open_bodies.push(index);
        }
        Ok(())
    }

    fn finish(mut self, ops: &[Op]) -> Result<Findings, Flaw> {
        if let Some(index) = self.other_loops.into_values().flatten().chain(self.open_loops).min() {
            return Err(flaw(index, "this LOOP has no END"));
        }
        let (mut has_calls, mut has_jumps) = (false, false);
        for index in self.references {
            let Op { code, value, .. } = ops[index];
            has_calls |= is_call(&ops[index]);
            let (code, what) = match code.row().map(|row| row.value) {
                Some(ValueRole::Function) => (Code::FUNCTION, "FUNCTION"),
                Some(ValueRole::Label) => (Code::LABEL, "LABEL"),
                _ => continue,
            };
            let missing = || flaw(index, format!("there is no {what} {value}"));
            self.links[index] = *self.defined.get(&(code, value)).ok_or_else(missing)? as OpIndex;
            has_jumps |= code == Code::LABEL;
            if code == Code::LABEL && ops[index].steps == 0 && (self.links[index] as usize) < index
            {
                self.free_returns.push(index);
            }
        }
        self.free_returns.sort_unstable();
        Ok(Findings { links: self.links, has_calls, has_jumps, free_returns: self.free_returns })
    }
}
