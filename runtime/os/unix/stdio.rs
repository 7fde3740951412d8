//! The standard streams, which are polled, and the terminal.

use std::ffi::{c_int, c_short};
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;

use crate::interrupts;

const PATIENCE_MILLISECONDS: c_int = 100;

/// A file, pipe or terminal to read from.
pub struct Input<F>(pub F);

impl<F: AsFd> Read for Input<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let descriptor = wait(&self.0, libc::POLLIN)?;
        // SAFETY: the buffer is good for its length.
        transferred(unsafe { libc::read(descriptor, buffer.as_mut_ptr().cast(), buffer.len()) })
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
        let descriptor =
            wait(&self.other.as_ref().map_or(standard.as_fd(), File::as_fd), libc::POLLOUT)?;
        let must_not_wait = self.has_deadline || interrupts::is_cancelled();
        let length = if must_not_wait { bytes.len().min(libc::PIPE_BUF) } else { bytes.len() };
        // SAFETY: the bytes are good for their length.
        transferred(unsafe { libc::write(descriptor, bytes.as_ptr().cast(), length) })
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

fn wait(stream: &impl AsFd, events: c_short) -> io::Result<c_int> {
    let mut request = libc::pollfd { fd: stream.as_fd().as_raw_fd(), events, revents: 0 };
    // SAFETY: there is one request, as stated.
    match unsafe { libc::poll(&mut request, 1, PATIENCE_MILLISECONDS) } {
        0 => Err(ErrorKind::Interrupted.into()),
        1 if request.revents & libc::POLLNVAL != 0 => select(request.fd, events),
        1 => Ok(request.fd),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Waits for a device that macOS cannot poll, such as `/dev/tty`.
fn select(descriptor: c_int, events: c_short) -> io::Result<c_int> {
    if descriptor as usize >= libc::FD_SETSIZE {
        return Ok(descriptor);
    }
    let mut patience = libc::timeval { tv_sec: 0, tv_usec: (1000 * PATIENCE_MILLISECONDS) as _ };
    // SAFETY: all zeros is an empty set, which has room for the descriptor.
    let ready = unsafe {
        let (mut set, none) = (std::mem::zeroed(), std::ptr::null_mut());
        libc::FD_SET(descriptor, &mut set);
        let [reads, writes] =
            if events == libc::POLLIN { [&raw mut set, none] } else { [none, &raw mut set] };
        libc::select(descriptor + 1, reads, writes, none, &mut patience)
    };
    match ready {
        0 => Err(ErrorKind::Interrupted.into()),
        1 => Ok(descriptor),
        _ => Err(io::Error::last_os_error()),
    }
}

fn transferred(result: isize) -> io::Result<usize> {
    usize::try_from(result).map_err(|_| match io::Error::last_os_error() {
        // The stream was handed to us in non-blocking mode.
        error if error.kind() == ErrorKind::WouldBlock => ErrorKind::Interrupted.into(),
        error => error,
    })
}

/// The columns and rows of the terminal that standard error is, if it says.
pub fn terminal_size() -> Option<(usize, usize)> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request fills in one `winsize`.
    let status = unsafe { libc::ioctl(libc::STDERR_FILENO, libc::TIOCGWINSZ, &mut size) };
    (status == 0 && size.ws_col > 0 && size.ws_row > 0)
        .then(|| (size.ws_col.into(), size.ws_row.into()))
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
