//! The streams that are not the program's own. They may be non-blocking, and their readers may stall.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use brainprism_os::stdio;

use crate::output::patience;

/// The outlet of the last complaint, since to make one may be to start a thread.
fn errors() -> MutexGuard<'static, Option<Outlet>> {
    static ERRORS: Mutex<Option<Outlet>> = Mutex::new(None);
    ERRORS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has each [`Outlet`] that is made from now on heed a `--timeout`.
pub fn limit(time: Option<Duration>) {
    patience::start(time);
    errors().take();
}

/// A stream that waits for its reader, with [patience](patience::wait_for).
pub struct Outlet(stdio::Output);

impl Outlet {
    pub fn new(file: File) -> io::Result<Self> {
        // A file on disk takes any amount at once.
        let may_stall = patience::has_deadline() && !file.metadata().is_ok_and(|it| it.is_file());
        Ok(Self(stdio::Output::to(file, may_stall)?))
    }

    pub fn output() -> io::Result<Self> {
        Self::new(stdio::duplicate(&io::stdout())?)
    }

    pub fn errors() -> io::Result<Self> {
        Self::new(stdio::duplicate(&io::stderr())?)
    }
}

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        patience::wait_for(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to standard error. If that fails there is nowhere left to complain to.
pub fn complain(text: &str) {
    let mut kept = errors();
    let Ok(mut outlet) = kept.take().map_or_else(Outlet::errors, Ok) else { return };
    *kept = outlet.write_all(text.as_bytes()).is_ok().then_some(outlet);
}

/// Standard input, which waits for its writer.
pub struct Inlet;

impl Read for Inlet {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match stdio::Input(io::stdin()).read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}
