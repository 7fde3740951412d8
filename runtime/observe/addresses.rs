//! Which ops each stretch of compiled code is for.

use std::ops::Range;
use std::sync::Arc;

use super::Fate;
use crate::engine::Compiled;
use crate::program::OpIndex;
use brainprism_os::sampling::Registers;

pub(super) struct Addresses {
    pub compiled: Arc<Compiled>,
    /// Where each stretch starts, in order. The last holds the exits and the shared routines.
    starts: Vec<(u64, Option<OpIndex>)>,
    /// No address from here on is in the code.
    end: u64,
    /// The ops that stretches start at, in order.
    marked: Vec<OpIndex>,
}

impl Addresses {
    pub fn new(compiled: Arc<Compiled>) -> Self {
        let marks = compiled.map.marks.iter();
        let starts = Vec::from_iter(marks.map(|&(label, op)| (compiled.code.address(label), op)));
        let end = compiled.code.extent().end;
        let mut marked = Vec::from_iter(starts.iter().filter_map(|start| start.1));
        marked.sort_unstable();
        Self { compiled, starts, end, marked }
    }

    /// The ops of the stretch that was running, unless it was the host or an exit. They may go on
    /// beyond their loop or function, which then ends them.
    pub fn resolve(&self, registers: Registers) -> Option<Range<OpIndex>> {
        let Registers { instruction, return_address } = registers;
        let is_in_tail = (self.starts.last()?.0..self.end).contains(&instruction);
        let first = match is_in_tail {
            true => self.op_at(return_address.wrapping_sub(1)).filter(|&op| self.is_scan(op))?,
            false => self.op_at(instruction)?,
        };
        let next = self.marked.get(self.marked.partition_point(|&op| op <= first));
        Some(
            first
                ..*next
                    .filter(|_| !self.is_in_paths(instruction))
                    .unwrap_or(&self.compiled.task.region.ops.end)
                    .max(&first),
        )
    }

    /// Each stretch that is not empty, with its first op.
    pub fn stretches(&self) -> impl Iterator<Item = (Range<u64>, Option<OpIndex>)> {
        let ends = self.starts.iter().skip(1).map(|next| next.0).chain([self.end]);
        let stretches = self.starts.iter().zip(ends).map(|(&(start, op), end)| (start..end, op));
        stretches.filter(|(addresses, _)| !addresses.is_empty())
    }

    fn op_at(&self, address: u64) -> Option<OpIndex> {
        let after = self.starts.partition_point(|start| start.0 <= address);
        self.starts[after.checked_sub(1)?].1
    }

    /// Whether the code at an address does whole iterations of its loop.
    fn is_in_paths(&self, address: u64) -> bool {
        let Compiled { code, map, .. } = &*self.compiled;
        let ended = map.paths.partition_point(|&(_, end)| code.address(end) <= address);
        map.paths.get(ended).is_some_and(|&(start, _)| code.address(start) <= address)
    }

    /// Whether an op is the body of a scan. Only scans call routines.
    fn is_scan(&self, op: OpIndex) -> bool {
        let remarks = &self.compiled.remarks;
        let found = remarks.binary_search_by_key(&op, |remark| remark.0 + 1);
        found.is_ok_and(|index| remarks[index].1 == Fate::Scan)
    }
}
