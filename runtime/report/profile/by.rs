//! The kinds of row.

use serde::{Deserialize, Serialize};

/// What a row of a report is.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum By {
    /// One loop.
    Loop,
    /// All the loops that are spelt alike.
    Text,
    /// All the sections of one name.
    Section,
    /// All that came from one line of a source.
    Source,
}

impl By {
    /// What a report calls a row, and each of the things that it joins.
    pub(super) fn words(self) -> [&'static str; 2] {
        match self {
            Self::Loop | Self::Text => ["text", "loops"],
            Self::Section => ["section", "places"],
            Self::Source => ["source", "places"],
        }
    }
}
