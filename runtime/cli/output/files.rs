//! Writes results: to standard output, or to a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use brainprism_os::{self as os, signals};
use tempfile::NamedTempFile;

use crate::output::failure::{Failure, Result, Status};
use crate::output::patience;
use crate::output::streams::Outlet;

/// Writes to standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    Outlet::output().and_then(|it| buffered(it, write)).map_err(|error| unprintable(&error))
}

pub fn print_text(text: &str) -> Result {
    print(|output| output.write_all(text.as_bytes()))
}

/// What a failed write to standard output means. A closed pipe has had all that it wanted.
pub fn unprintable(error: &io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::quiet(Status::Finished),
        _ => unwritable("the output".as_ref(), error),
    }
}

/// Writes a file, or standard output if `path` is `-`. A failure leaves an old file as it was.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    save_as(path, false, write)
}

/// As [`save`]. A file that `is_executable` may be run, whatever it replaces.
pub fn save_as(
    path: &Path,
    is_executable: bool,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result {
    if path == Path::new("-") {
        return print(write);
    }
    // Ctrl-C must not leave the temporary file behind.
    let (_deferred, presses) = (signals::defer(), signals::presses());
    let saved = Destination::open(path, is_executable).and_then(|destination| match destination {
        Destination::InPlace => buffered(Patient::new(create(path)?), write),
        Destination::Replacing(draft, target) => {
            buffered(Patient::new(draft.as_file()), write)?;
            draft.as_file().sync_data()?;
            draft.persist(target)?;
            Ok(())
        }
    });
    saved.map_err(|error| match signals::presses() > presses {
        true => Failure::quiet(Status::Interrupted),
        false => unwritable(path, &error),
    })
}

/// Fails if it is plain already that [`save`] would.
pub fn check_writable(path: &Path) -> Result {
    if path == Path::new("-") {
        return Ok(());
    }
    let _deferred = signals::defer();
    Destination::open(path, false).map(drop).map_err(|error| unwritable(path, &error))
}

/// Opens a file to be written from its start. A device is only opened, and a stream that the process
/// has already goes on from where it is.
pub fn create(path: &Path) -> io::Result<Outlet> {
    Outlet::new(match os::paths::inherited(path) {
        Some(stream) => stream,
        None if os::paths::is_device(path) => patience::wait_for(|| os::stdio::open_device(path))?,
        None => File::create(path)?,
    })
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|its| its.eq_ignore_ascii_case(extension))
}

/// Where a path leads to by its links, though there be no file yet.
pub fn followed(path: &Path) -> io::Result<PathBuf> {
    /// More than any system follows.
    const MOST_LINKS: usize = 256;
    let next = |link: &PathBuf| Some(link.with_file_name("").join(link.read_link().ok()?));
    let chain = std::iter::successors(Some(std::path::absolute(path)?), next);
    Ok(chain.take(MOST_LINKS).last().unwrap_or_default())
}

enum Destination {
    /// A device, a pipe or an inherited stream, which cannot be replaced.
    InPlace,
    /// A temporary file, and the name that it takes when it is complete.
    Replacing(NamedTempFile, PathBuf),
}

impl Destination {
    fn open(path: &Path, is_executable: bool) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            _ if os::paths::is_device(path) || os::paths::inherited(path).is_some() => {
                return Ok(Self::InPlace);
            }
            Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            // Renaming would get past the file's own protection.
            Ok(old) => File::options().write(true).open(path).map(|_| Some(old))?,
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // A link stays a link, and what it leads to is replaced.
        let target = followed(path)?;
        let mut builder = tempfile::Builder::new();
        if let Some(permissions) = os::paths::new_file_permissions(is_executable) {
            builder.permissions(permissions);
        }
        let draft = builder.prefix(".brainprism-").tempfile_in(target.with_file_name(""))?;
        if let Some(old) = old.filter(|_| !is_executable) {
            draft.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self::Replacing(draft, target))
    }
}

/// A file whose writing stops at a signal, or when the [time for results](patience::time_left) is up;
/// unless it is done in a moment.
struct Patient<W> {
    file: W,
    written: usize,
    began: Instant,
    presses: usize,
}

impl<W> Patient<W> {
    const SMALL: usize = 16 << 20;
    const MOMENT: Duration = Duration::from_secs(1);

    fn new(file: W) -> Self {
        Self { file, written: 0, began: Instant::now(), presses: signals::presses() }
    }
}

impl<W: Write> Write for Patient<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_late = patience::time_left() == Some(Duration::ZERO);
        if self.written >= Self::SMALL || self.began.elapsed() >= Self::MOMENT && self.written > 0 {
            if signals::presses() > self.presses || is_late && signals::is_terminated() {
                return Err(io::Error::other("interrupted"));
            }
            if is_late {
                let text = "it was still being written long after the limit of --timeout";
                return Err(io::Error::new(ErrorKind::TimedOut, text));
            }
        }
        self.file.write(bytes).inspect(|count| self.written += count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn buffered(
    stream: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffer = BufWriter::with_capacity(64 << 10, stream);
    write(&mut buffer)?;
    buffer.flush()
}

pub fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::new(
        if error.kind() == ErrorKind::TimedOut { Status::Limit } else { Status::Failed },
        format!("cannot write {}: {}", path.display(), os::describe(error)),
    )
}
