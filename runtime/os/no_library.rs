//! Takes the place of `library` in a build without the feature `plugins`.

use std::path::Path;

/// Refuses to open a library.
///
/// # Safety
///
/// Nothing is required here. With the feature, the library must be sound.
pub unsafe fn function<F: Copy>(_: &Path, _: &str) -> Result<F, String> {
    Err("brainprism was built without the feature `plugins`".into())
}
