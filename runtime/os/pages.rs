//! Makes filling a large buffer cheaper.

use std::mem::MaybeUninit;

/// Has the system back `room` now, in one call, and not with a fault for each page as it is filled.
pub fn prepare<T>(room: &mut [MaybeUninit<T>]) {
    /// A multiple of every page size in use.
    const GRANULE: usize = 64 << 10;
    let first = room.as_mut_ptr().cast::<u8>();
    let skipped = first.align_offset(GRANULE);
    let length = size_of_val(room).saturating_sub(skipped);
    if length >= GRANULE {
        // SAFETY: the range starts inside `room`, and this advice changes no byte. A system that
        // does not know it just fails.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(first.add(skipped).cast(), length, libc::MADV_POPULATE_WRITE)
        };
    }
}
