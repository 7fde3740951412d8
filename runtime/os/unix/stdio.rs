//! The standard streams, which are polled, and the terminal.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::interrupts;

const LONGEST_WAIT: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };

/// A file, pipe or terminal to read from.
pub struct Input<F>(pub F);

impl<F: AsFd> Read for Input<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        wait(self.0.as_fd(), PollFlags::IN)?;
        transferred(rustix::io::read(&self.0, buffer))
    }
}

/// Standard output, or another stream.
pub struct Output {
    other: Option<File>,
    has_deadline: bool,
}

impl Output {
    /// With a deadline, no write is larger than a pipe that is ready takes without waiting.
    /// Without one only Ctrl-C need end a wait, which it does by itself.
    pub fn new(has_deadline: bool) -> Self {
        Self { other: None, has_deadline }
    }

    /// Likewise for any stream.
    pub fn to(stream: File, has_deadline: bool) -> io::Result<Self> {
        Ok(Self { other: Some(stream), has_deadline })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let standard = io::stdout();
        let stream = self.other.as_ref().map_or(standard.as_fd(), File::as_fd);
        wait(stream, PollFlags::OUT)?;
        let must_not_wait = self.has_deadline || interrupts::is_cancelled();
        let length = if must_not_wait { bytes.len().min(libc::PIPE_BUF) } else { bytes.len() };
        transferred(rustix::io::write(stream, &bytes[..length]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Opens a device or a pipe for writing. A pipe is not ready until it has a reader.
pub fn open_device(path: &Path) -> io::Result<File> {
    if !path.metadata()?.file_type().is_fifo() {
        return File::options().write(true).open(path);
    }
    let opened = File::options().write(true).custom_flags(libc::O_NONBLOCK).open(path);
    if opened.as_ref().is_err_and(|error| error.raw_os_error() == Some(libc::ENXIO)) {
        std::thread::sleep(Duration::from_millis(10));
        return Err(ErrorKind::Interrupted.into());
    }
    opened
}

fn wait(stream: BorrowedFd, events: PollFlags) -> io::Result<()> {
    let mut requests = [PollFd::from_borrowed_fd(stream, events)];
    match poll(&mut requests, Some(&LONGEST_WAIT))? {
        0 => Err(ErrorKind::Interrupted.into()),
        _ if requests[0].revents().contains(PollFlags::NVAL) => select(stream, events),
        _ => Ok(()),
    }
}

/// Waits for a device that macOS cannot poll, such as `/dev/tty`.
fn select(stream: BorrowedFd, events: PollFlags) -> io::Result<()> {
    let descriptor = stream.as_raw_fd();
    if descriptor as usize >= libc::FD_SETSIZE {
        return Ok(());
    }
    let mut longest = libc::timeval { tv_sec: 0, tv_usec: (LONGEST_WAIT.tv_nsec / 1000) as _ };
    // SAFETY: all zeros is an empty set, which has room for the descriptor.
    let ready = unsafe {
        let (mut set, none) = (std::mem::zeroed(), std::ptr::null_mut());
        libc::FD_SET(descriptor, &mut set);
        let [reads, writes] =
            if events == PollFlags::IN { [&raw mut set, none] } else { [none, &raw mut set] };
        libc::select(descriptor + 1, reads, writes, none, &mut longest)
    };
    match ready {
        0 => Err(ErrorKind::Interrupted.into()),
        1 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

fn transferred(result: rustix::io::Result<usize>) -> io::Result<usize> {
    result.map_err(|error| match error {
        // The stream was handed to us in non-blocking mode.
        rustix::io::Errno::AGAIN => ErrorKind::Interrupted.into(),
        error => error.into(),
    })
}

/// A stream as a file of its own, with no buffer and no lock.
pub fn duplicate(stream: &impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// While this lives, a terminal shows UTF-8 and obeys escape codes. Here it always does.
#[must_use]
pub struct Terminal(());

impl Terminal {
    /// For the binary, once.
    pub fn prepare() -> Self {
        Self(())
    }
}
