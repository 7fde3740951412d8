//! Sees to it that a step limit ends every run.

use rustc_hash::FxHashSet;

use super::OpIndex;
use super::kinds::{is_jump, never_falls_through};
use super::packer::Packer;

/// Gives a step to each of some backward jumps that control could come round to without taking one.
pub(super) fn ensure(packer: &mut Packer, free_returns: &[OpIndex]) {
    for &jump in free_returns {
        let ops = &packer.packed;
        let (mut pending, mut seen) = (vec![ops.link(jump) + 1], FxHashSet::default());
        while let Some(at) = pending.pop() {
            if at == jump {
                packer.change(jump, |form| form.op.steps = 1);
                break;
            }
            if let Some(op) = ops.get(at).filter(|op| op.steps == 0 && seen.insert(at)) {
                pending.extend((!never_falls_through(op)).then_some(at + 1));
                pending.extend(is_jump(op).then(|| ops.link(at) + 1));
            }
        }
    }
}
