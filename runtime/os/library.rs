//! Opening a shared library.

use std::error::Error;
use std::path::Path;

use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};

/// Binds every symbol at once, so that a missing one is an error now and not a crash later.
///
/// # Safety
///
/// This runs the library's initialisers, which must be sound.
pub(crate) unsafe fn open(path: &Path) -> Result<libloading::Library, String> {
    // Opening a pipe would wait for ever.
    if !path.is_file() {
        return Err("it is not a file".into());
    }
    // SAFETY: the caller vouches for the library.
    let opened = unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) };
    opened.map(Into::into).map_err(|error| {
        let reason = error.source().unwrap_or(&error).to_string();
        let reason = reason.strip_prefix(&format!("{}: ", path.display())).unwrap_or(&reason);
        format!("it is not a shared library that can be opened here ({reason})")
    })
}
