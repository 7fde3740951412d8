//! A line on the terminal that says what is taking so long. Quick work never shows it.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use brainprism_report::printable;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(250);
const FRAME: Duration = Duration::from_millis(80);

/// The line that may be on the screen.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Shows the line until it is dropped.
#[must_use]
pub struct Progress {
    line: ProgressBar,
    animation: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(is_silent: bool, stage: impl Into<String>) -> Self {
        let mut this = Self { line: ProgressBar::hidden(), animation: None };
        if !is_silent && has_terminal() {
            this.stage(stage);
            let (line, (keep, kept)) = (this.line.clone(), mpsc::channel());
            let animate = move || {
                let is_kept_for = |time| kept.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
                if is_kept_for(DELAY) {
                    let style = ProgressStyle::with_template("{spinner} {elapsed}  {wide_msg}");
                    line.set_style(style.expect("the template is valid"));
                    line.set_draw_target(ProgressDrawTarget::stderr());
                    *SHOWN.lock().unwrap_or_else(PoisonError::into_inner) = Some(line.clone());
                    while is_kept_for(FRAME) {
                        line.tick();
                    }
                    line.finish_and_clear();
                }
            };
            this.animation =
                thread::Builder::new().spawn(animate).ok().map(|thread| (keep, thread));
        }
        this
    }

    /// Goes on to the next stage of the work.
    pub fn stage(&self, stage: impl Into<String>) {
        self.line.set_message(printable(&stage.into()));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((keep, thread)) = self.animation.take() {
            drop(keep);
            let _ = thread.join();
        }
    }
}

/// Whether standard error is a terminal that understands escape codes.
pub fn has_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Keeps the line off the screen while something else is written.
pub fn aside(write: impl FnOnce()) {
    match SHOWN
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .as_ref()
        .filter(|it| !it.is_finished())
    {
        Some(line) => line.suspend(write),
        None => write(),
    }
}
