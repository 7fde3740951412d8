//! Folders, permissions and the shell.

use std::fs::{File, Metadata, Permissions};
use std::os::fd::FromRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The permissions to create a file with, from which the user's mask then takes its share.
pub fn new_file_permissions(is_executable: bool) -> Option<Permissions> {
    Some(Permissions::from_mode(if is_executable { 0o777 } else { 0o666 }))
}

/// The one true path of a file, as its user would write it.
pub fn canonical(path: &Path) -> std::io::Result<PathBuf> {
    path.canonicalize()
}

/// Whether a path names a device or a pipe, which can be written but not replaced.
pub fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// The stream that the process was given, if a path leads to one, as `/dev/stdout` and `/dev/fd/3` do.
/// To open that path would lose the stream's position, and perhaps what its file holds.
pub fn inherited(path: &Path) -> Option<File> {
    let identity = |facts: Metadata| (facts.dev(), facts.ino());
    let (wanted, text) = (identity(path.metadata().ok()?), path.to_str().unwrap_or_default());
    let named =
        ["/dev/fd/", "/proc/self/fd/"].iter().find_map(|it| text.strip_prefix(it)?.parse().ok());
    let copies = named.into_iter().chain([1, 2]).filter_map(|descriptor: i32| {
        // SAFETY: the call fails for a number that is not open, and else gives one that nothing owns.
        unsafe {
            let copy = libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3);
            (copy >= 0).then(|| File::from_raw_fd(copy))
        }
    });
    { copies }.find(|copy| copy.metadata().is_ok_and(|it| identity(it) == wanted))
}

/// Whether all that is written to a path is thrown away.
pub fn is_null_device(path: &Path) -> bool {
    path == Path::new("/dev/null")
}

/// Where `perf` seeks the names of this process's code, whatever `TMPDIR` says; if it runs here.
pub fn perf_map() -> Option<PathBuf> {
    cfg!(target_os = "linux").then(|| format!("/tmp/perf-{}.map", std::process::id()).into())
}

/// The command that opens an address, which is to be its last argument, in the user's browser.
pub fn browser() -> Command {
    Command::new(if cfg!(target_os = "macos") { "open" } else { "xdg-open" })
}

/// A word as the shell reads it, if it can be written so. Unless it `is_printable`, it is spelt out.
pub fn shell_word(word: &[u8], is_printable: bool) -> Option<String> {
    let is_bare = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_=+./:,@%".contains(byte);
    match str::from_utf8(word) {
        _ if word.contains(&0) => None,
        Ok(text) if !word.is_empty() && word.iter().all(is_bare) => Some(text.into()),
        Ok(text) if is_printable => Some(format!("'{}'", text.replace('\'', r"'\''"))),
        _ => Some(format!("$'{}'", word.escape_ascii())),
    }
}
