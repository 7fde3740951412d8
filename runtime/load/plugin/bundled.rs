//! The one list that names dialects.
//!
//! `cargo install` copies executables only, so the bundled plugins are linked in as well as built
//! as libraries. They are registered through the same ABI as any other.

use super::registry::{LinkedIn, Registry};

/// Each bundled plugin: the name of its library, and its linked-in copy.
pub(super) const BUNDLED: [(&str, LinkedIn); 5] = [
    ("brainprism_brainfuck_plugin", brainprism_brainfuck::plugin),
    ("brainprism_brainfuck_x_plugin", brainprism_brainfuck_x::plugin),
    ("brainprism_brainloller_plugin", brainprism_brainloller::plugin),
    ("brainprism_pocketfuck_plugin", brainprism_pocketfuck::plugin),
    ("brainprism_rainbow_plugin", brainprism_rainbow::plugin),
];

/// These have no library of their own.
const LINKED_ONLY: [LinkedIn; 4] = [
    brainprism_table::plugin,
    brainprism_pbrain::plugin,
    brainprism_boolfuck::plugin,
    brainprism_snusp::plugin,
];

impl Registry {
    /// A registry with the linked-in copies of the bundled dialects. It opens no file.
    pub fn bundled() -> Self {
        let mut registry = Self::new();
        for plugin in BUNDLED.map(|(_, plugin)| plugin).into_iter().chain(LINKED_ONLY) {
            // SAFETY: the SDK made these descriptors, from dialects that have no unsafe code.
            unsafe { registry.link(plugin()) }.expect("the bundled plugins are valid and distinct");
        }
        registry
    }
}
