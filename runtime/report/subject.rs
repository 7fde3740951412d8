//! What every report is about.

use brainprism_runtime::abi::Place;
use brainprism_runtime::{Loaded, Location, Source};

/// A program, with the source that its places are in.
pub struct Subject {
    /// The file.
    pub source: Source,
    /// What was read from it.
    pub loaded: Loaded,
}

impl Subject {
    /// The offset in a text of a line and column, or else of the first thing after them.
    pub fn offset_of(&self, line: u32, column: u32) -> usize {
        let is_before = |x: usize| {
            let at = self.source.locate(Place { x: x as u32, ..Place::default() });
            matches!(at, Location::Text { line: down, column: across } if (down, across) < (line, column))
        };
        let (mut low, mut high) = (0, self.source.text_len().unwrap_or(0));
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_before(middle) { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    /// A place as listings show it: `3:14` or `12,3`.
    pub fn locate(&self, place: Place) -> String {
        self.source.locate(place).to_string()
    }
}
