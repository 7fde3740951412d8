//! A line on the terminal that says what is taking so long. Quick work never shows it.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use brainprism_os as os;

use brainprism_report::printable;

const PATIENCE: Duration = Duration::from_millis(250);
const FRAME: Duration = Duration::from_millis(80);
const SPINNER: [char; 10] = ['⠋', '⠙', '⠹', '⠸', '⠼', '⠴', '⠦', '⠧', '⠇', '⠏'];
const ERASE_LINE: &str = "\r\x1B[K";

/// Whether the line is on the screen. Whoever holds this may write to standard error.
static IS_SHOWN: Mutex<bool> = Mutex::new(false);

/// Shows the line until it is dropped.
#[must_use]
pub struct Progress(Option<(Sender<String>, JoinHandle<()>)>);

impl Progress {
    pub fn start(is_silent: bool, stage: impl Into<String>) -> Self {
        if is_silent || !has_terminal() {
            return Self(None);
        }
        let ((sender, stages), mut stage) = (mpsc::channel(), stage.into());
        let start = Instant::now();
        let animate = move || {
            loop {
                match stages.recv_timeout(FRAME) {
                    Ok(next) => stage = next,
                    Err(RecvTimeoutError::Timeout) => draw(&stage, start.elapsed()),
                    Err(RecvTimeoutError::Disconnected) => return drop(pause()),
                }
            }
        };
        Self(thread::Builder::new().spawn(animate).ok().map(|thread| (sender, thread)))
    }

    /// Goes on to the next stage of the work.
    pub fn stage(&self, stage: impl Into<String>) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(stage.into());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

/// Whether standard error is a terminal that understands escape codes.
pub fn has_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Takes the line off the screen, and keeps it off for as long as the guard lives.
pub fn pause() -> MutexGuard<'static, bool> {
    let mut is_shown = IS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::take(&mut *is_shown) {
        let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
    }
    is_shown
}

fn draw(stage: &str, elapsed: Duration) {
    if elapsed < PATIENCE {
        return;
    }
    let spinner = SPINNER[elapsed.div_duration_f32(FRAME) as usize % SPINNER.len()];
    let line = format!("{spinner} {:.1} s  {}", elapsed.as_secs_f32(), printable(stage));
    // A line that wraps could not be erased.
    let columns = os::stdio::terminal_size().map_or(80, |(columns, _)| columns);
    let line: String = line.chars().take(columns - 1).collect();
    let mut is_shown = IS_SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    *is_shown = io::stderr().write_all(format!("{ERASE_LINE}{line}").as_bytes()).is_ok();
}
