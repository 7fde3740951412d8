//! Folders, permissions and the shell.

use std::fs::{File, Permissions};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The permissions to create a file with, where it does not take those of its folder.
pub fn new_file_permissions(_is_executable: bool) -> Option<Permissions> {
    None
}

/// The one true path of a file, as its user would write it.
pub fn canonical(path: &Path) -> std::io::Result<PathBuf> {
    dunce::canonicalize(path)
}

/// Whether a path names a device or a pipe, which can be written but not replaced.
pub fn is_device(path: &Path) -> bool {
    device(path).is_some()
}

/// The stream that the process was given, if a path leads to one. Here none does.
pub fn inherited(_: &Path) -> Option<File> {
    None
}

/// Whether all that is written to a path is thrown away.
pub fn is_null_device(path: &Path) -> bool {
    device(path).is_some_and(|name| name == "NUL")
}

/// The name of the device at a path, in capitals. The system spells `con` out as `\\.\con`.
pub(super) fn device(path: &Path) -> Option<String> {
    let name =
        std::path::absolute(path).ok()?.to_str()?.strip_prefix(r"\\.\")?.to_ascii_uppercase();
    Some(name).filter(|name| name.get(1..3) != Some(r":\"))
}

/// Where `perf` seeks the names of this process's code, if it runs here.
pub fn perf_map() -> Option<PathBuf> {
    None
}

/// The command that opens an address, which is to be its last argument, in the user's browser.
pub fn browser() -> Command {
    let mut command = Command::new("rundll32");
    command.arg("url.dll,FileProtocolHandler");
    command
}

/// A word as both `cmd` and PowerShell read it, if it can be written so.
pub fn shell_word(word: &[u8], is_printable: bool) -> Option<String> {
    let is_bare = |it: char| it.is_ascii_alphanumeric() || r"-_./\:".contains(it);
    match str::from_utf8(word).ok().filter(|text| is_printable && !text.is_empty())? {
        text if text.chars().all(is_bare) => Some(text.into()),
        text if text.contains(['"', '%', '$', '`', '“', '”', '„']) || text.ends_with('\\') => {
            None
        }
        text => Some(format!("\"{text}\"")),
    }
}
