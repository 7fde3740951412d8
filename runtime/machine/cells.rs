//! A reservation of cells.

use memmap2::MmapMut;

use super::Cause;
use crate::program::Width;

/// Cells beyond the reach of any pointer, for the sake of vector loads that overshoot.
pub(super) const MARGIN: usize = 256;

/// A reservation of cells. Every cell that no pointer may yet visit holds zero.
pub(crate) struct Cells {
    pub map: MmapMut,
    pub width: Width,
}

impl Cells {
    pub fn reserve(count: usize, width: Width) -> Result<Self, Cause> {
        let bytes = count.checked_mul(width.bytes()).ok_or(Cause::OutOfMemory)?;
        let map = brainprism_os::memory::reserve(bytes).map_err(|_| Cause::OutOfMemory)?;
        Ok(Self { map, width })
    }

    pub fn count(&self) -> usize {
        self.map.len() / self.width.bytes()
    }

    #[inline]
    pub fn get(&self, index: usize) -> u32 {
        match self.width {
            Width::Bits8 => self.map[index].into(),
            Width::Bits16 => u16::from_le_bytes(self.map.as_chunks().0[index]).into(),
            Width::Bits32 => u32::from_le_bytes(self.map.as_chunks().0[index]),
        }
    }

    /// Stores the low bits of `value`.
    #[inline]
    pub fn set(&mut self, index: usize, value: u32) {
        match self.width {
            Width::Bits8 => self.map[index] = value as u8,
            Width::Bits16 => self.map.as_chunks_mut().0[index] = (value as u16).to_le_bytes(),
            Width::Bits32 => self.map.as_chunks_mut().0[index] = value.to_le_bytes(),
        }
    }

    /// The bytes of `count` cells from `first` on, as a range of the map.
    pub fn byte_range(&self, first: usize, count: usize) -> std::ops::Range<usize> {
        first * self.width.bytes()..(first + count) * self.width.bytes()
    }
}
