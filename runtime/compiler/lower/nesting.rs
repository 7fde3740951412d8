//! Finds which loops can stay loops. The others become labels and jumps.

use crate::abi::{Code, Op, Operand};
use crate::program::{OpIndex, Program};

/// The passes recurse into loops, so only this many of the innermost levels keep their structure.
const MOST_HEIGHT: u32 = 100;

/// For each op, whether it is a bracket of a loop that nests properly, holds no label and no
/// end of a function, and tests at
/// both ends one operand that `can_test` accepts.
pub(super) fn structured(program: &Program, can_test: impl Fn(Operand) -> bool) -> Vec<bool> {
    let (ops, links) = (program.ops(), program.links());
    let mut structured = vec![false; ops.len()];
    // The loops that are open and may yet qualify, each with the height of what it holds.
    let mut open = Vec::<(OpIndex, u32)>::new();
    for (index, &Op { code, left, .. }) in ops.iter().enumerate() {
        match code {
            Code::LOOP => open.push((index as OpIndex, 0)),
            Code::END => match open.pop() {
                Some((start, height))
                    if start == links[index]
                        && height < MOST_HEIGHT
                        && ops[start as usize].left == left
                        && can_test(left) =>
                {
                    (structured[start as usize], structured[index]) = (true, true);
                    if let Some(outer) = open.last_mut() {
                        outer.1 = outer.1.max(height + 1);
                    }
                }
                _ => open.clear(),
            },
            Code::LABEL | Code::FUNCTION | Code::RETURN => open.clear(),
            _ => {}
        }
    }
    structured
}

/// The function bodies that are open, outermost first.
pub(super) struct Bodies(Vec<(OpIndex, OpIndex)>);

impl Bodies {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn open(&mut self, function: OpIndex, links: &[OpIndex]) {
        self.0.push((function + 1, links[function as usize]));
    }

    pub fn close(&mut self) {
        self.0.pop();
    }

    /// Whether `op` is outside the innermost open body. The newest frame's body is that one or one
    /// around it, so only a jump to such an op can drop frames.
    pub fn is_outside(&self, op: OpIndex) -> bool {
        self.0.last().is_some_and(|&(start, end)| !(start..end).contains(&op))
    }
}
