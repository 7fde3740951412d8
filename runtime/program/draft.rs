//! An op stream on its way in: packed and linked as far as it has come, and not yet verified.

use super::linker::{Findings, Linker};
use super::packer::Packer;
use super::{Flaw, Listing, OpIndex, Packed, progress, verify};
use crate::abi::Op;

/// More than a text of the greatest length has commands.
pub(crate) const MOST_OPS: usize = 3 << 30;
/// The ops that need linking are picked out this many at a time, with no branch to mispredict.
const CHUNK: usize = u64::BITS as usize;

#[derive(Default)]
pub(crate) struct Draft {
    /// All but the ops.
    pub head: Listing,
    packer: Packer,
    linker: Linker,
    /// The first that linking has found.
    flaw: Option<Flaw>,
}

/// Why a draft can take no more ops.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TooLarge {
    #[error("it has more than {MOST_OPS} ops, which is the limit")]
    Ops,
    #[error("the system would give no more memory")]
    Memory,
}

impl Draft {
    pub fn of(head: Listing, ops: impl IntoIterator<Item = Op>) -> Result<Self, Flaw> {
        let (mut this, mut ops) = (Self { head, ..Self::default() }, ops.into_iter().peekable());
        while ops.peek().is_some() {
            let added = this.extend(&Vec::from_iter(ops.by_ref().take(16 * CHUNK)));
            added.map_err(|why| Flaw { op: None, problem: why.to_string() })?;
        }
        Ok(this)
    }

    pub fn ops(&self) -> &Packed {
        &self.packer.packed
    }

    pub fn extend(&mut self, ops: &[Op]) -> Result<(), TooLarge> {
        (ops.len() <= MOST_OPS - self.ops().end() as usize).then_some(()).ok_or(TooLarge::Ops)?;
        self.packer.reserve(ops.len()).map_err(|_| TooLarge::Memory)?;
        for chunk in ops.chunks(CHUNK) {
            let (first, mut controls) = (self.ops().end(), 0_u64);
            for (index, op) in chunk.iter().enumerate() {
                self.packer.push(op);
                controls |= u64::from(op.code.class().is_control()) << index;
            }
            while controls != 0 && self.flaw.is_none() {
                let index: OpIndex = controls.trailing_zeros();
                let op = &chunk[index as usize];
                if let Err(flaw) = self.linker.see(first + index, op, &mut self.packer) {
                    self.flaw = Some(flaw);
                }
                controls &= controls - 1;
            }
        }
        Ok(())
    }

    /// Verifies and links the ops, which may use so many registers beyond those of their machine.
    pub(super) fn finish(self, hidden_registers: u32) -> Result<(Listing, Packed, Findings), Flaw> {
        let Self { mut head, mut packer, linker, flaw } = self;
        head.machine.registers += hidden_registers;
        verify::verify(&packer.packed, &head)?;
        head.machine.registers -= hidden_registers;
        let findings = flaw.map_or_else(|| linker.finish(&mut packer), Err)?;
        // Ops with hidden registers are a rewriting, which must keep the steps that it was given.
        if hidden_registers == 0 {
            progress::ensure(&mut packer, &findings.free_returns);
        }
        Ok((head, packer.packed, findings))
    }
}
