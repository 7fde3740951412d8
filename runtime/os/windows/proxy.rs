//! A thread that makes the calls which may block, since pipes and consoles cannot be polled.

use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

const LONGEST_WAIT: Duration = Duration::from_millis(100);

type Call<T> = Box<dyn FnOnce() -> io::Result<T> + Send>;

pub(super) struct Proxy<T> {
    calls: Sender<Call<T>>,
    results: Receiver<io::Result<T>>,
    is_busy: bool,
}

impl<T: Send + 'static> Proxy<T> {
    pub fn start() -> io::Result<Self> {
        let ((calls, asked), (answers, results)) = (mpsc::channel::<Call<T>>(), mpsc::channel());
        let serve = move || asked.iter().try_for_each(|call| answers.send(call()));
        thread::Builder::new().name("brainprism-io".into()).stack_size(64 << 10).spawn(serve)?;
        Ok(Self { calls, results, is_busy: false })
    }

    /// Waits a little for the call that was interrupted, if one was, and else for a new one.
    pub fn call(&mut self, new: impl FnOnce() -> Call<T>) -> io::Result<T> {
        if !std::mem::replace(&mut self.is_busy, true) {
            self.calls.send(new()).map_err(|_| ErrorKind::BrokenPipe)?;
        }
        let result = self.results.recv_timeout(LONGEST_WAIT).map_err(|_| ErrorKind::Interrupted)?;
        self.is_busy = false;
        result
    }
}
