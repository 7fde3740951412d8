//! x86-64 code as text.

use yaxpeax_arch::LengthedInstruction;
use yaxpeax_x86::long_mode::{InstDecoder, Opcode, Operand};

/// The instructions in `bytes`, each with its offset. A jump shows the offset that it goes to.
pub(in crate::compiler::backend) fn disassemble(bytes: &[u8]) -> Vec<(usize, String)> {
    let (decoder, mut lines, mut offset) = (InstDecoder::default(), Vec::new(), 0);
    while let Ok(instruction) = decoder.decode_slice(&bytes[offset..]) {
        let (opcode, next) = (instruction.opcode(), offset + instruction.len().to_const() as usize);
        let is_jump = opcode.is_jcc() || matches!(opcode, Opcode::JMP | Opcode::CALL);
        let distance = match is_jump.then(|| instruction.operand(0)) {
            Some(Operand::ImmediateI8 { imm }) => Some(imm as isize),
            Some(Operand::ImmediateI32 { imm }) => Some(imm as isize),
            _ => None,
        };
        let text = match distance {
            Some(distance) => format!("{opcode} {:#x}", next.wrapping_add_signed(distance)),
            None if opcode == Opcode::NOP => "nop".into(),
            None => instruction.to_string(),
        };
        lines.push((offset, text));
        offset = next;
    }
    lines
}
