//! Where a trace streams to.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::output::failure::Result;
use crate::output::streams::Outlet;
use crate::output::{files, report};

const BUFFER_BYTES: usize = 32 << 10;

pub struct Sink {
    /// Whole lines that are yet to be written.
    pub buffer: String,
    file: Outlet,
    path: Option<PathBuf>,
    error: Option<io::Error>,
}

impl Sink {
    /// Opens a file, standard output for `-`, or else standard error.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let file = match path {
            None => Outlet::errors(),
            Some(path) if path == Path::new("-") => Outlet::output(),
            Some(path) => files::create(path),
        };
        let file = file.map_err(|error| files::unwritable(name(path), &error))?;
        Ok(Self { buffer: String::new(), file, path: path.map(Into::into), error: None })
    }

    pub fn has_colour(&self) -> bool {
        self.path.is_none() && report::has_colour()
    }

    pub fn is_full(&self) -> bool {
        self.buffer.len() >= BUFFER_BYTES
    }

    /// Writes the buffer, and says whether there is any use in going on.
    pub fn flush(&mut self) -> bool {
        if self.error.is_none() {
            self.error = self.file.write_all(self.buffer.as_bytes()).err();
        }
        self.buffer.clear();
        self.error.is_none()
    }

    /// Fails if any of the trace was lost. A closed pipe has had all that it wanted.
    pub fn close(self) -> Result {
        let lost = self.error.filter(|error| error.kind() != ErrorKind::BrokenPipe);
        lost.map_or(Ok(()), |error| Err(files::unwritable(name(self.path.as_deref()), &error)))
    }
}

fn name(path: Option<&Path>) -> &Path {
    path.unwrap_or("the trace".as_ref())
}
