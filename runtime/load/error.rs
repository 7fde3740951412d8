//! Why loading or converting failed.

use std::fmt;

use crate::abi::{Code, Op, Place};
use crate::program::{Draft, Listing, Message, OpIndex, Severity};

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read.
    Io,
    /// The source is damaged, is too large, is no program, or cannot be put into another dialect.
    Source,
    /// The caller named a dialect or gave an option that will not do.
    Usage,
    /// A plugin is unusable, or misbehaved.
    Plugin,
}

/// Why a source, a plugin or a program could not be loaded, or a program not be converted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    /// Whose fault it is.
    pub kind: ErrorKind,
    /// What went wrong.
    pub message: Message,
    /// The notes and warnings that came before it.
    pub remarks: Vec<Message>,
    context: Box<Context>,
}

/// What was kept while the source was at hand.
#[derive(Clone, Debug, Default)]
struct Context {
    /// The message's place, written out.
    site: Option<String>,
    unbalanced: Option<Listing>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, text: impl Into<String>) -> Self {
        Self::of(kind, Message::new(Severity::Error, text))
    }

    pub(crate) fn of(kind: ErrorKind, message: Message) -> Self {
        Self { kind, message, remarks: Vec::new(), context: Box::default() }
    }

    /// If the error is at an unmatched bracket, the ops around it. They have not been verified.
    pub fn unbalanced(&self) -> Option<&Listing> {
        self.context.unbalanced.as_ref()
    }

    /// Keeps what the dialect sent before it failed, if the error is at one of its brackets. That is for
    /// editors, so a vast program is not kept.
    pub(crate) fn in_draft(mut self, draft: Draft) -> Self {
        const MOST_OPS: OpIndex = 1 << 24;
        let is_there = |op: Op| {
            matches!(op.code, Code::LOOP | Code::END) && Some(op.place()) == self.message.place
        };
        if draft.ops().end() <= MOST_OPS && draft.ops().unpack(0).any(is_there) {
            let ops = draft.ops().unpack(0).collect();
            self.context.unbalanced = Some(Listing { ops, ..draft.head });
        }
        self
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { message: self.message.help(help), ..self }
    }

    /// Puts `earlier` in front of the error's own remarks.
    pub(crate) fn after(mut self, earlier: Vec<Message>) -> Self {
        self.remarks.splice(..0, earlier);
        self
    }

    /// Writes out the message's place with `cite`, for when the error is shown without its source.
    pub(crate) fn cited(mut self, cite: impl FnOnce(Place) -> String) -> Self {
        self.context.site = self.message.place.map(cite);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.context.site {
            Some(site) => write!(formatter, "{site}: {}", self.message.text),
            None => formatter.write_str(&self.message.text),
        }
    }
}

impl std::error::Error for Error {}
