//! The table through which code jumps to an op that it cannot name a label of.
//!
//! Binding is lazy. A giant `switch` has a label on nearly every page of the table, and takes few.

use brainprism_os::memory::Reservation;
use rustc_hash::FxHashMap;

use crate::machine::Cause;
use crate::program::{OpIndex, RegionId};

pub(super) struct Links {
    /// For each op and for the end of the program, the address of its label in use, or zero.
    table: Reservation,
    /// The ops of each region that have an address there.
    bound: FxHashMap<RegionId, Vec<OpIndex>>,
}

impl Links {
    pub fn new(ops: usize) -> Result<Self, Cause> {
        let table = Reservation::new((ops + 1) * size_of::<u64>());
        Ok(Self { table: table.map_err(|_| Cause::OutOfMemory)?, bound: FxHashMap::default() })
    }

    pub fn address(&self) -> u64 {
        self.table.as_ptr() as u64
    }

    /// Leads jumps to an op of a region to an address in its code.
    pub fn bind(&mut self, id: RegionId, op: OpIndex, address: u64) {
        *self.slot(op) = address;
        self.bound.entry(id).or_default().push(op);
    }

    /// Leads all jumps into a region to the host again.
    pub fn unbind(&mut self, id: RegionId) {
        self.bound.remove(&id).into_iter().flatten().for_each(|op| *self.slot(op) = 0);
    }

    fn slot(&mut self, op: OpIndex) -> &mut u64 {
        &mut bytemuck::cast_slice_mut(&mut self.table)[op as usize]
    }
}
