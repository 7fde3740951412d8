//! aarch64 code as text.

use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64::{InstDecoder, Opcode, Operand};

/// The instructions in `bytes`, each with its offset. A branch shows the offset that it goes to.
pub(in crate::compiler::backend) fn disassemble(bytes: &[u8]) -> Vec<(usize, String)> {
    let decoder = InstDecoder::default();
    let line = |(index, word): (usize, &[u8])| {
        let (offset, instruction) = (4 * index, decoder.decode(&mut U8Reader::new(word)).ok()?);
        let origin = if instruction.opcode == Opcode::ADRP { offset & !0xFFF } else { offset };
        let mut text = instruction.to_string();
        for operand in instruction.operands {
            if let Operand::PCOffset(distance) = operand {
                let target = origin.wrapping_add_signed(distance as isize);
                text = text.replace(&operand.to_string(), &format!("{target:#x}"));
            }
        }
        Some((offset, text))
    };
    bytes.chunks_exact(4).enumerate().map_while(line).collect()
}
