//! Opening a shared library.

use std::error::Error;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};

/// Opens a library for good, and finds one of its functions; or says why not.
///
/// # Safety
///
/// This runs the library's initialisers, which must be sound. `F` is the type of the function.
pub unsafe fn function<F: Copy>(path: &Path, name: &str) -> Result<F, String> {
    // SAFETY: the caller vouches for the library.
    let library = std::mem::ManuallyDrop::new(unsafe { open(path) }?);
    // SAFETY: the caller vouches for the type, and the library is never closed.
    let symbol = unsafe { library.get::<F>(name) };
    symbol.map(|function| *function).map_err(|_| format!("it does not export the symbol `{name}`"))
}

/// Binds every symbol at once, so that a missing one is an error now and not a crash later.
unsafe fn open(path: &Path) -> Result<Library, String> {
    // Opening a pipe would wait for ever.
    if !path.is_file() {
        return Err("it is not a file".into());
    }
    if is_cut_short(path) == Some(true) {
        return Err("it is cut short".into());
    }
    // SAFETY: the caller vouches for the library.
    let opened = unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) };
    opened.map_err(|error| {
        let reason = error.source().unwrap_or(&error).to_string();
        let reason = reason.strip_prefix(&format!("{}: ", path.display())).unwrap_or(&reason);
        format!("it is not a shared library that can be opened here ({reason})")
    })
}

/// Whether a 64-bit ELF file ends before its table of sections, which linkers put last.
///
/// The system's loader would map the part that is missing, and crash on touching it.
fn is_cut_short(path: &Path) -> Option<bool> {
    const SIGNATURE: &[u8] = b"\x7FELF\x02\x01";
    const SECTIONS_OFFSET: usize = 0x28;
    let (mut file, mut header) = (File::open(path).ok()?, [0; 64]);
    file.read_exact(&mut header).ok()?;
    let sections = u64::from_le_bytes(*header[SECTIONS_OFFSET..].first_chunk()?);
    Some(header.starts_with(SIGNATURE) && sections >= file.metadata().ok()?.len())
}
