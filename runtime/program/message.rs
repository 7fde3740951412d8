//! Notes, warnings and errors for the user.

use crate::abi::Place;

/// How much a [`Message`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// Something that the user may like to know.
    Note,
    /// Something that is probably a mistake.
    Warning,
    /// Why something could not be done.
    Error,
}

/// Something to tell the user. It may quote a file or a plugin, so escape it before showing it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// How much it matters.
    pub severity: Severity,
    /// What is the matter.
    pub text: String,
    /// What might be done about it.
    pub help: Vec<String>,
    /// The command that it is about, which [`Source::locate`](crate::Source::locate) can find.
    pub place: Option<Place>,
}

impl Message {
    /// A message with no help and no place.
    pub fn new(severity: Severity, text: impl Into<String>) -> Self {
        Self { severity, text: text.into(), help: Vec::new(), place: None }
    }

    /// Adds a line of help.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }
}
