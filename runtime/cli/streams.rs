//! The streams that are not the program's own. They may be non-blocking, and their readers may stall.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use brainprism_os::{signals, stdio};

/// After the deadline, a reader that takes nothing for this long is given up on.
const PATIENCE: Duration = Duration::from_millis(500);

fn deadline() -> MutexGuard<'static, Option<Instant>> {
    static DEADLINE: Mutex<Option<Instant>> = Mutex::new(None);
    DEADLINE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The outlet of the last complaint, since to make one may be to start a thread.
fn errors() -> MutexGuard<'static, Option<Outlet>> {
    static ERRORS: Mutex<Option<Outlet>> = Mutex::new(None);
    ERRORS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has each [`Outlet`] that is made from now on heed a `--timeout`.
pub fn limit(time: Option<Duration>) {
    *deadline() = time.and_then(|time| Instant::now().checked_add(time));
    errors().take();
}

/// How long there is until that deadline, if there is one.
pub fn time_left() -> Option<Duration> {
    deadline().map(|it| it.saturating_duration_since(Instant::now()))
}

/// A stream that waits for its reader: until Ctrl-C, as if the pipe had been closed; or until the
/// deadline, with [`ErrorKind::TimedOut`].
pub struct Outlet {
    stream: stdio::Output,
    presses: usize,
}

impl Outlet {
    pub fn new(file: File) -> io::Result<Self> {
        // A file on disk takes any amount at once.
        let may_stall = time_left().is_some() && !file.metadata().is_ok_and(|it| it.is_file());
        Ok(Self { stream: stdio::Output::to(file, may_stall)?, presses: signals::presses() })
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
        let start = Instant::now();
        loop {
            match self.stream.write(bytes) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result,
            }
            if signals::presses() > self.presses {
                return Err(ErrorKind::BrokenPipe.into());
            }
            if time_left() == Some(Duration::ZERO) && start.elapsed() >= PATIENCE {
                return Err(io::Error::new(
                    ErrorKind::TimedOut,
                    "nothing was reading it at the limit of --timeout",
                ));
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to standard error. If that fails there is nowhere left to complain to.
pub fn complain(text: &str) {
    let mut kept = errors();
    let Ok(mut outlet) = kept.take().map_or_else(Outlet::errors, Ok) else { return };
    outlet.presses = signals::presses();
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
