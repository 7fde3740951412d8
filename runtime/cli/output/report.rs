//! Shows notes, warnings and errors on standard error.

use annotate_snippets::Renderer;
use brainprism_report::Report;
use brainprism_runtime::{Message, Severity, Source};

use crate::output::{progress, streams};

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
    let plain = || anstream::adapter::strip_str(text).to_string();
    let text = if has_colour() { text.into() } else { plain() };
    progress::aside(|| streams::complain(&text));
}

/// Whether standard error is a terminal on which colour is welcome, or is to have it anyway.
pub fn has_colour() -> bool {
    let is_forced =
        std::env::var_os("CLICOLOR_FORCE").is_some_and(|it| !it.is_empty() && it != "0");
    let is_welcome = progress::has_terminal() && anstyle_query::clicolor() != Some(false);
    (is_forced || is_welcome) && !anstyle_query::no_color()
}
