//! Reads the tables and arrays that a plugin points to.

use std::mem::MaybeUninit;

/// A copy of a table, unless the pointer is null. A table begins with its size, and what lies past
/// that is zero.
///
/// # Safety
///
/// If `table` is not null, it must point to as many bytes as its `size` says. `T` must be a table of
/// the ABI, for which any bytes are valid.
pub(super) unsafe fn copy<T>(table: *const T, size_offset: usize) -> Option<T> {
    let mut copy = MaybeUninit::<T>::zeroed();
    // SAFETY: the caller vouches for the bytes. No pointer is copied in part.
    (!table.is_null()).then(|| unsafe {
        let size = table.byte_add(size_offset).cast::<u32>().read() as usize;
        let known = size.min(size_of::<T>()) / align_of::<T>() * align_of::<T>();
        copy.as_mut_ptr().cast::<u8>().copy_from(table.cast(), known);
        copy.assume_init()
    })
}

/// A plugin's array, unless it is plain that there is none. It may be null if it is empty.
///
/// # Safety
///
/// If `first` is not null, it must point to `count` items that live for `'a`.
pub(super) unsafe fn slice<'a, T>(first: *const T, count: usize) -> Option<&'a [T]> {
    if count == 0 {
        return Some(&[]);
    }
    let is_possible =
        !first.is_null() && first.is_aligned() && std::alloc::Layout::array::<T>(count).is_ok();
    // SAFETY: the caller vouches for what was not just checked.
    is_possible.then(|| unsafe { std::slice::from_raw_parts(first, count) })
}
