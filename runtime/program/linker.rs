//! Links each bracket, jump and call to the op that it names, as the ops arrive.

use rustc_hash::FxHashMap;

use super::kinds::is_call;
use super::packer::Packer;
use super::{Flaw, OpIndex};
use crate::abi::{Code, Op, ValueRole};

#[derive(Default)]
pub(super) struct Linker {
    /// The open loops, innermost last: those whose value is 0, as nearly all are, and the others.
    open_loops: Vec<OpIndex>,
    other_loops: FxHashMap<i32, Vec<OpIndex>>,
    /// A loop that opens here or later is *flat*: it holds no jump, and no loop of more than one op.
    flat_from: OpIndex,
    open_bodies: Vec<OpIndex>,
    defined: FxHashMap<(Code, i32), OpIndex>,
    /// The jumps and calls, and the ops that store functions.
    references: Vec<OpIndex>,
    free_returns: Vec<OpIndex>,
}

/// What linking finds out.
#[derive(Debug, Default)]
pub(super) struct Findings {
    pub has_calls: bool,
    pub has_jumps: bool,
    /// The brackets and jumps that go backwards and take no step, in order.
    pub free_returns: Vec<OpIndex>,
}

impl Linker {
    #[inline]
    fn loops(&mut self, value: i32) -> &mut Vec<OpIndex> {
        if value == 0 { &mut self.open_loops } else { self.other_loops.entry(value).or_default() }
    }

    /// Takes note of an op of control, which has been packed.
    #[inline]
    pub fn see(&mut self, at: OpIndex, op: &Op, packer: &mut Packer) -> Result<(), Flaw> {
        match op.code {
            Code::LOOP => self.loops(op.value).push(at),
            Code::END => {
                self.free_returns.extend((op.steps == 0).then_some(at));
                let open = self.loops(op.value).pop();
                let open = open.ok_or_else(|| Flaw::at(at, "this END has no LOOP"))?;
                if open >= self.flat_from {
                    packer.link_flat_loop(open, at);
                } else {
                    packer.link(open, at);
                    packer.link(at, open);
                }
                self.flat_from = if at - open > 2 { at } else { self.flat_from };
            }
            _ => self.see_other(at, op, packer)?,
        }
        Ok(())
    }

    fn see_other(&mut self, at: OpIndex, op: &Op, packer: &mut Packer) -> Result<(), Flaw> {
        self.flat_from = at;
        match op.code {
            Code::RETURN => {
                let function = self.open_bodies.pop();
                let function =
                    function.ok_or_else(|| Flaw::at(at, "this RETURN has no FUNCTION"))?;
                packer.link(function, at);
                packer.link(at, function);
            }
            Code::LABEL | Code::FUNCTION => {
                if self.defined.insert((op.code, op.value), at).is_some() {
                    return Err(Flaw::at(at, format!("the number {} is taken", op.value)));
                }
                self.open_bodies.extend((op.code == Code::FUNCTION).then_some(at));
            }
            _ => self.references.push(at),
        }
        Ok(())
    }

    /// Links what could not be linked before the end.
    pub fn finish(mut self, packer: &mut Packer) -> Result<Findings, Flaw> {
        if let Some(at) = self.other_loops.into_values().flatten().chain(self.open_loops).min() {
            return Err(Flaw::at(at, "this LOOP has no END"));
        }
        let (end, mut findings) = (packer.packed.end(), Findings::default());
        self.open_bodies.into_iter().for_each(|function| packer.link(function, end));
        for at in self.references {
            let op = packer.packed[at];
            findings.has_calls |= is_call(&op);
            let (code, what) = match op.code.row().map(|row| row.value) {
                Some(ValueRole::Function) => (Code::FUNCTION, "FUNCTION"),
                Some(ValueRole::Label) => (Code::LABEL, "LABEL"),
                _ => continue,
            };
            let missing = || Flaw::at(at, format!("there is no {what} {}", op.value));
            let named = *self.defined.get(&(code, op.value)).ok_or_else(missing)?;
            packer.link(at, named);
            findings.has_jumps |= code == Code::LABEL;
            if code == Code::LABEL && op.steps == 0 && named < at {
                self.free_returns.push(at);
            }
        }
        self.free_returns.sort_unstable();
        Ok(Findings { free_returns: self.free_returns, ..findings })
    }
}
