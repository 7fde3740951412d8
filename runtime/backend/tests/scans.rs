//! Scans of each size, stride and length.

use super::*;

pub(super) fn write(script: &mut Script) {
    for size in [Size::Byte, Size::Half, Size::Word] {
        for stride in (-12..=12).filter(|&cells| cells != 0).map(|cells| cells * size as i32) {
            if script.assembler.probes_before_scan(stride.unsigned_abs()).is_some() {
                let longest = (800 / stride.abs()).min(100);
                (0..longest).for_each(|length| write_one(script, size, stride, length));
            }
        }
    }
}

/// The cells that are passed have one byte set. Among those between them, zeros are common.
fn write_one(script: &mut Script, size: Size, stride: i32, length: i32) {
    let (bytes, random) = (size as usize, &mut script.random);
    let start = Arena::BYTES / 2 + bytes * random.usize(0..16);
    let mut memory = (random.u128(..) & (u128::MAX / 255)).to_le_bytes().repeat(Arena::BYTES / 16);
    for index in 0..=length {
        let cell = &mut memory[start.wrapping_add_signed((index * stride) as isize)..][..bytes];
        cell.fill(0);
        if index < length {
            cell[random.usize(..bytes)] = random.u8(1..);
        }
    }
    let offset = random::value(random) as i32 / 2;
    script.case(|script| {
        script.aim(Register::POINTER, offset, start);
        script.emit(Instruction::Scan { size, offset, stride });
    });
    script.cases.last_mut().unwrap().memory = Some(memory);
}

#[test]
fn a_scan_stops_at_the_first_zero_on_its_stride() {
    check(write);
}
