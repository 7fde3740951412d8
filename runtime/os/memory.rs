//! Memory from the operating system: lazily backed cells, and executable code.

use std::io;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::{self, NonNull};

pub use memmap2::Mmap as Executable;
use memmap2::MmapOptions;

/// A multiple of every page size in use, that of a huge page among them.
const GRANULE: usize = 2 << 20;

/// Zeroed memory that costs nothing until it is touched.
///
/// It lies between two stretches that cannot be touched at all, so that an error in a bound is a
/// crash and never a stray write.
pub struct Reservation {
    first: NonNull<u8>,
    length: usize,
}

// SAFETY: it owns its bytes, as a `Box<[u8]>` does.
unsafe impl Send for Reservation {}
// SAFETY: likewise.
unsafe impl Sync for Reservation {}

impl Reservation {
    /// The inaccessible bytes at each end. A multiple of every size of ordinary page.
    pub const FENCE: usize = 256 << 10;

    /// Reserves `length` bytes, which start at a page.
    pub fn new(length: usize) -> io::Result<Self> {
        let whole = length.checked_add(2 * Self::FENCE).ok_or(io::ErrorKind::OutOfMemory)?;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
        // SAFETY: a new mapping at an address of the system's choice changes no other.
        let start = unsafe { libc::mmap(ptr::null_mut(), whole, libc::PROT_NONE, flags, -1, 0) };
        let start = NonNull::new(start).filter(|_| start != libc::MAP_FAILED);
        // SAFETY: the mapping is longer than one fence.
        let first = unsafe { start.ok_or_else(io::Error::last_os_error)?.cast().add(Self::FENCE) };
        let this = Self { first, length };
        // SAFETY: the range is inside the mapping that was just made.
        match unsafe {
            libc::mprotect(first.as_ptr().cast(), length, libc::PROT_READ | libc::PROT_WRITE)
        } {
            0 => Ok(this),
            _ => Err(io::Error::last_os_error()),
        }
    }

    /// Gives back the pages behind `range`, whose bytes are all zero and stay so.
    pub fn release_zeros(&mut self, range: Range<usize>) {
        self.advise(range, libc::MADV_DONTNEED);
    }

    /// Says that all of `range` is about to be written, so that the system may use larger pages.
    pub fn expect_dense(&mut self, range: Range<usize>) {
        #[cfg(target_os = "linux")]
        self.advise(range, libc::MADV_HUGEPAGE);
        #[cfg(not(target_os = "linux"))]
        let _ = range;
    }

    /// Advises on the whole granules in `range`. Advice that is not taken costs only speed.
    fn advise(&mut self, range: Range<usize>, advice: libc::c_int) {
        let bytes = &mut self[range];
        let skipped = bytes.as_ptr().align_offset(GRANULE);
        let length = bytes.len().saturating_sub(skipped) / GRANULE * GRANULE;
        if length > 0 {
            // SAFETY: the pages are ours and borrowed exclusively, and no advice that is given here
            // changes what they read as.
            unsafe { libc::madvise(bytes[skipped..].as_mut_ptr().cast(), length, advice) };
        }
    }
}

impl Deref for Reservation {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        // SAFETY: these bytes are mapped for as long as this lives.
        unsafe { std::slice::from_raw_parts(self.first.as_ptr(), self.length) }
    }
}

impl DerefMut for Reservation {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as above, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.first.as_ptr(), self.length) }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and nothing borrows it any more.
        unsafe {
            libc::munmap(self.first.as_ptr().sub(Self::FENCE).cast(), self.length + 2 * Self::FENCE)
        };
    }
}

/// Maps a copy of `code`, which is first writable and then executable, but never both.
pub fn executable(code: &[u8]) -> io::Result<Executable> {
    let mut map = MmapOptions::new().len(code.len()).populate().map_anon()?;
    map.copy_from_slice(code);
    let map = map.make_exec()?;
    dynasmrt::cache_control::synchronize_icache(&map);
    Ok(map)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the system can read the byte at an address. It says so without a crash.
    fn is_readable(address: *const u8) -> bool {
        let (_reader, writer) = io::pipe().unwrap();
        // SAFETY: the system checks the address, and only reads from it.
        unsafe { libc::write(std::os::fd::AsRawFd::as_raw_fd(&writer), address.cast(), 1) == 1 }
    }

    #[test]
    fn a_reservation_lies_between_bytes_that_cannot_be_touched() {
        let neighbours = [(); 3].map(|()| Reservation::new(1 << 16).unwrap());
        let Range { start, end } = neighbours[1].as_ptr_range();
        assert!(is_readable(start) && is_readable(end.wrapping_sub(1)));
        for distance in [0, Reservation::FENCE - 1] {
            assert!(!is_readable(start.wrapping_sub(distance + 1)));
            assert!(!is_readable(end.wrapping_add(distance)));
        }
    }
}
