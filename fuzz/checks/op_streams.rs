//! Op streams such as a careless plugin might send.

use std::io;

use arbitrary::{Result, Unstructured};
use brainprism::abi::{Code, Facing, Machine, Op, Operand, Shape};
use brainprism::{Limits, Listing, Program, Settings};

use super::{REGISTRY, check_encoders};

const STEPS: u64 = 1000;

/// Whatever the verifier lets through, every later stage must cope with.
pub fn verifier(data: &[u8]) -> bool {
    let Ok(listing) = listing(&mut Unstructured::new(data)) else { return false };
    let length = listing.ops.len();
    let program = match Program::verify(listing) {
        Ok(program) => program,
        Err(flaw) => {
            assert!(flaw.op.is_none_or(|op| op < length), "{flaw}");
            return false;
        }
    };
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (Some(STEPS), 1 << 20);
    let outcome =
        program.compile(&Settings::default()).unwrap().run(&b"in"[..], io::sink(), &limits);
    assert!(outcome.steps <= Some(STEPS), "{outcome:?}");
    check_encoders(&REGISTRY, &program);
    true
}

fn listing(data: &mut Unstructured) -> Result<Listing> {
    let shape = *data.choose(&[Shape::LINE, Shape::WALLED_LINE, Shape::GRID])?;
    let mut fields = [shape.0, 1, data.int_in_range(1..=3)?, 1, 2, *data.choose(&[8, 16, 56])?];
    if shape == Shape::GRID {
        fields[1] = data.int_in_range(1..=4)?;
    }
    if data.ratio(1, 8)? {
        fields[data.choose_index(6)?] = *data.choose(&[0, 1, 5, 12, 32, 33, u32::MAX])?;
    }
    let [shape, planes, pointers, registers, slots, widths] = fields;
    let machine = Machine { shape: Shape(shape), planes, pointers, registers, slots, widths };

    let (mut ops, mut closers) = (Vec::new(), Vec::new());
    for _ in 0..data.int_in_range(0..=12)? {
        let op = op(data, &machine)?;
        match op.code {
            Code::LOOP => closers.push(Op { code: Code::END, ..op }),
            Code::FUNCTION => closers.push(Op { code: Code::RETURN, ..op }),
            Code::END | Code::RETURN if !closers.is_empty() => {
                ops.push(closers.remove(data.choose_index(closers.len())?));
                continue;
            }
            _ => {}
        }
        ops.push(if data.ratio(1, 24)? { damaged(op, data)? } else { op });
    }
    ops.extend(closers.into_iter().rev());
    Ok(Listing { machine, ops, commands: vec!["op".into()], names: Vec::new() })
}

/// An op with operands of the kinds that its code takes.
fn op(data: &mut Unstructured, machine: &Machine) -> Result<Op> {
    let code = data.choose(Code::ALL)?.0;
    let cell = Operand::cell(data.choose_index(machine.pointers.clamp(1, 32) as usize)? as u8);
    let outputs = [cell, Operand::cell(0), Operand::register(0)];
    let [target, extra] = [*data.choose(&outputs)?, *data.choose(&outputs)?];
    let inputs = [target, cell, Operand::CONSTANT];
    let [left, right] = [*data.choose(&inputs)?, *data.choose(&inputs)?];
    let (none, slot) = (Operand::NONE, Operand::slot(data.int_in_range(0..=1)?));
    let [target, left, right, extra] = match code {
        Code::READ => [target, none, none, none],
        Code::WRITE | Code::LOOP | Code::END => [none, left, none, none],
        Code::JUMP_IF_ZERO | Code::JUMP_UNLESS_ZERO => [none, left, none, none],
        Code::MOVE | Code::MOVE_ROW | Code::MOVE_PLANE | Code::SET_PLANE => {
            [cell, Operand::cell(0), none, none]
        }
        Code::COPY => [target, left, none, none],
        Code::ADD | Code::SUBTRACT | Code::AND | Code::OR | Code::XOR => {
            [target, left, right, none]
        }
        Code::SHIFT_LEFT | Code::SHIFT_RIGHT => [target, left, right, none],
        Code::MULTIPLY | Code::DIVIDE | Code::REMAINDER => [target, left, right, extra],
        Code::ADD_CARRY | Code::SUBTRACT_CARRY => [target, left, right, extra],
        Code::SHIFT_LEFT_CARRY | Code::SHIFT_RIGHT_CARRY => [target, left, none, extra],
        Code::SET_SLOT => [slot, none, none, none],
        Code::CALL_SLOT => [none, slot, none, none],
        _ => [none; 4],
    };
    let value = *data.choose(&[0, 0, 0, 1, 1, -1, 2, -300, i32::MAX, i32::MIN])?;
    Ok(Op { code, target, left, right, extra, value, steps: 1, repeat: 1, ..Op::default() })
}

fn damaged(op: Op, data: &mut Unstructured) -> Result<Op> {
    let byte: u8 = data.arbitrary()?;
    Ok(*data.choose(&[
        Op { code: Code(byte), ..op },
        Op { target: Operand(byte), ..op },
        Op { left: Operand(byte), ..op },
        Op { right: Operand(byte), ..op },
        Op { extra: Operand(byte), ..op },
        Op { facing: Facing(byte), ..op },
        Op { command: byte.into(), ..op },
        Op { steps: byte.into(), ..op },
        Op { repeat: byte.into(), ..op },
    ])?)
}
