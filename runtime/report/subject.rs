//! What every report is about.

use brainprism_runtime::abi::Place;
use brainprism_runtime::{Loaded, Source};

/// A program, with the source that its places are in.
pub struct Subject {
    /// The file.
    pub source: Source,
    /// What was read from it.
    pub loaded: Loaded,
}

impl Subject {
    /// A place as listings show it: `3:14` or `12,3`.
    pub fn locate(&self, place: Place) -> String {
        self.source.locate(place).to_string()
    }
}
