//! Unbuffered streams that never wait for long, and the size of the terminal.
//!
//! A stream that is not ready in time fails with [`ErrorKind::Interrupted`], upon which a run
//! looks at its clock and its cancel switch, and tries again.

use std::ffi::{c_int, c_short};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd};

use super::signals;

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

/// Standard output.
pub struct Output {
    has_deadline: bool,
}

impl Output {
    /// With a deadline, no write is larger than a pipe that is ready takes without waiting.
    /// Without one only Ctrl-C need end a wait, which it does by itself.
    pub fn new(has_deadline: bool) -> Self {
        Self { has_deadline }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let descriptor = wait(&io::stdout(), libc::POLLOUT)?;
        let must_not_wait = self.has_deadline || signals::is_cancelled();
        let length = if must_not_wait { bytes.len().min(libc::PIPE_BUF) } else { bytes.len() };
        // SAFETY: the bytes are good for their length.
        transferred(unsafe { libc::write(descriptor, bytes.as_ptr().cast(), length) })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn wait(stream: &impl AsFd, events: c_short) -> io::Result<c_int> {
    let mut request = libc::pollfd { fd: stream.as_fd().as_raw_fd(), events, revents: 0 };
    // SAFETY: there is one request, as stated.
    match unsafe { libc::poll(&mut request, 1, PATIENCE_MILLISECONDS) } {
        0 => Err(ErrorKind::Interrupted.into()),
        1 => Ok(request.fd),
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
