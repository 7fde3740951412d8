//! Shows notes, warnings and errors on standard error.

use std::io::Write;

use annotate_snippets::Renderer;
use brainprism_report::Report;
use brainprism_runtime::{Message, Severity, Source};

use crate::progress;

/// Passes on notes and warnings, unless `--silent` was given.
#[derive(Clone, Copy)]
pub struct Reporter {
    pub silent: bool,
}

impl Reporter {
    /// Shows a message, whose place is in `source`.
    pub fn remark(self, message: &Message, source: Option<&Source>) {
        if !self.silent {
            show(&Report::new(message, source));
        }
    }

    pub fn remarks(self, messages: &[Message], source: &Source) {
        messages.iter().for_each(|message| self.remark(message, Some(source)));
    }

    pub fn note(self, text: impl Into<String>) {
        self.remark(&Message::new(Severity::Note, text), None);
    }

    pub fn warn(self, text: impl Into<String>) {
        self.remark(&Message::new(Severity::Warning, text), None);
    }
}

pub fn show(report: &Report) {
    print(&report.render(&Renderer::styled()));
}

/// Writes to standard error, and leaves the colours out where they are not wanted.
pub fn print(text: &str) {
    let _paused = progress::pause();
    let plain = || anstream::adapter::strip_str(text).to_string();
    let text = if has_colour() { text.into() } else { plain() };
    // There is nowhere left to complain to.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Whether standard error is a terminal on which colour is welcome.
pub fn has_colour() -> bool {
    progress::has_terminal() && !anstyle_query::no_color()
}
