//! Memory from the operating system: lazily backed cells, and executable code.

use std::io;
use std::ops::Range;

use memmap2::{Mmap, MmapMut, MmapOptions};

/// Reserves zeroed memory that costs nothing until it is touched.
pub fn reserve(bytes: usize) -> io::Result<MmapMut> {
    MmapOptions::new().len(bytes).no_reserve_swap().map_anon()
}

/// Gives back the pages behind `range`, whose bytes are all zero and stay so.
pub fn release_zeros(map: &mut MmapMut, range: Range<usize>) {
    /// A multiple of every page size in use.
    const GRANULE: usize = 1 << 20;
    let (start, end) = (range.start.next_multiple_of(GRANULE), range.end / GRANULE * GRANULE);
    if start < end {
        // SAFETY: the pages are anonymous and hold only zeros, which is what they read as afterwards,
        // and the exclusive borrow shows that nothing refers to them.
        #[cfg(unix)]
        let _ = unsafe {
            map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, end - start)
        };
    }
}

/// Maps a copy of `code`, which is first writable and then executable, but never both.
pub fn executable(code: &[u8]) -> io::Result<Mmap> {
    let mut map = MmapOptions::new().len(code.len()).populate().map_anon()?;
    map.copy_from_slice(code);
    let map = map.make_exec()?;
    dynasmrt::cache_control::synchronize_icache(&map);
    Ok(map)
}
