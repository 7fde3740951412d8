//! What a dialect tells the user.

use crate::Place;

/// The result of decoding or encoding.
pub type Result<T> = std::result::Result<T, Message>;

/// An error, a warning or a note. The host adds the file's name and shows the place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// What is the matter.
    pub text: String,
    /// What to do about it; may be empty.
    pub help: String,
    /// What it is about. When encoding, this is a place in the program being encoded.
    pub place: Option<Place>,
}

impl Message {
    /// A message about the source as a whole.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), help: String::new(), place: None }
    }

    /// Says where.
    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// Says what to do about it.
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }
}
