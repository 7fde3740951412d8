//! Reads the tables and arrays that a plugin points to.

/// A table, if its own `size` covers every field that this host knows.
pub(super) unsafe fn sized<'a, T>(table: *const T, size: u32, what: &str) -> Result<&'a T, String> {
    if (size as usize) < size_of::<T>() {
        return Err(format!("its {what} has {size} bytes, but needs {}", size_of::<T>()));
    }
    // SAFETY: the table is large enough, and ABI types are valid for any bit pattern.
    Ok(unsafe { &*table })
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
