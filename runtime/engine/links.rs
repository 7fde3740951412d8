//! The table through which code jumps to an op that it cannot name a label of.

use brainprism_os::memory::Reservation;

use super::Compiled;
use crate::machine::Cause;

/// For each op and for the end of the program, the address of its label in use, or zero. Only the
/// pages with labels in them take up memory.
pub(super) struct Links(Reservation);

impl Links {
    pub fn new(ops: usize) -> Result<Self, Cause> {
        Reservation::new((ops + 1) * size_of::<u64>()).map(Self).map_err(|_| Cause::OutOfMemory)
    }

    pub fn address(&self) -> u64 {
        self.0.as_ptr() as u64
    }

    /// Leads jumps to the labels of `code`; or, unless `is_in_use`, to nowhere.
    pub fn set(&mut self, code: &Compiled, is_in_use: bool) {
        let table: &mut [u64] = bytemuck::cast_slice_mut(&mut self.0);
        for site in code.map.entries.iter().filter(|it| it.is_label).map(|it| it.site) {
            table[site.at.op as usize] = if is_in_use { code.code.address(site.label) } else { 0 };
        }
    }
}
