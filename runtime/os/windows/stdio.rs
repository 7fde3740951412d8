//! The standard streams, of which all but disk files go through a [`Proxy`]; and the console.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, GetFileType};
use windows_sys::Win32::System::Console::{
    ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING,
};

use super::proxy::Proxy;
use super::{console, keyboard};

/// A stream, and its proxy if it may block.
struct Channel<T> {
    file: Arc<File>,
    proxy: Option<Proxy<T>>,
}

impl<T: Send + 'static> Channel<T> {
    fn to(stream: &impl AsHandle) -> io::Result<Self> {
        let file = Arc::new(duplicate(stream)?);
        // SAFETY: the handle is open.
        let may_block = unsafe { GetFileType(file.as_raw_handle()) } != FILE_TYPE_DISK;
        Ok(Self { file, proxy: may_block.then(Proxy::start).transpose()? })
    }
}

/// A file, pipe or terminal to read from.
pub struct Input<F>(pub F);

/// A stream that has been read, and what it gave that has not been taken yet.
type Reader = (Channel<Vec<u8>>, VecDeque<u8>);

impl<F: AsHandle> Read for Input<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A read that is given up goes on, and what comes of it is for whoever reads that stream next.
        static READERS: Mutex<BTreeMap<usize, Reader>> = Mutex::new(BTreeMap::new());
        let mut readers = READERS.lock().unwrap_or_else(PoisonError::into_inner);
        let (Channel { file, proxy }, spare) =
            match readers.entry(self.0.as_handle().as_raw_handle().addr()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert((Channel::to(&self.0)?, VecDeque::new())),
            };
        let Some(proxy) = proxy else { return (&**file).read(buffer) };
        if spare.is_empty() {
            let (file, length) = (file.clone(), buffer.len());
            *spare = proxy.call(|| Box::new(move || read(&file, length)))?.into();
        }
        spare.read(buffer)
    }
}

fn read(mut file: &File, most: usize) -> io::Result<Vec<u8>> {
    if console::mode(file.as_handle()).is_some() {
        return keyboard::read(file.as_handle());
    }
    let mut bytes = vec![0; most];
    let count = file.read(&mut bytes)?;
    bytes.truncate(count);
    Ok(bytes)
}

/// Standard output, or another stream.
pub struct Output(Option<Channel<usize>>);

impl Output {
    /// No write waits for long, whether or not the run has a deadline.
    pub fn new(_has_deadline: bool) -> Self {
        Self(None)
    }

    /// Likewise for any stream.
    pub fn to(stream: File, _has_deadline: bool) -> io::Result<Self> {
        Ok(Self(Some(Channel::to(&stream)?)))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Channel { file, proxy } = match &mut self.0 {
            Some(channel) => channel,
            none => none.insert(Channel::to(&io::stdout())?),
        };
        let Some(proxy) = proxy else { return (&**file).write(bytes) };
        let written = proxy.call(|| {
            let (file, bytes) = (file.clone(), bytes.to_vec());
            Box::new(move || (&*file).write(&bytes))
        })?;
        Ok(written.min(bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Opens a device or a pipe for writing. Here that never waits for a reader.
pub fn open_device(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// A stream as a file of its own, with no buffer and no lock.
pub fn duplicate(stream: &impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// While this lives, a terminal shows UTF-8 and obeys escape codes.
#[must_use]
pub struct Terminal(());

impl Terminal {
    /// For the binary, once.
    pub fn prepare() -> Self {
        let obeying = |mode| mode | ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
        // The other commands of a pipeline share the console, and must not have it changed for nothing.
        if [io::stdout().as_handle(), io::stderr().as_handle()]
            .into_iter()
            .any(|it| console::mode(it).is_some())
        {
            console::change_mode(&io::stdout(), obeying);
            console::change_mode(&io::stderr(), obeying);
            console::show_utf8();
        }
        Self(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        console::restore();
    }
}
