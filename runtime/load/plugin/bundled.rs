//! The one list that names dialects.
//!
//! `cargo install` copies only executables, so every bundled plugin is linked in, through the same ABI as
//! any other. Those of Brainfuck and its colour dialects are also built as libraries. A library that a
//! [search](Registry::search) finds is opened, and takes the place of any linked-in dialect of its name.

use super::registry::Registry;
use crate::abi;

const BUNDLED: [fn() -> &'static abi::Plugin; 9] = [
    brainprism_brainfuck::plugin,
    brainprism_brainfuck_x::plugin,
    brainprism_brainloller::plugin,
    brainprism_pocketfuck::plugin,
    brainprism_rainbow::plugin,
    brainprism_table::plugin,
    brainprism_pbrain::plugin,
    brainprism_boolfuck::plugin,
    brainprism_snusp::plugin,
];

impl Registry {
    /// A registry with the linked-in copies of the bundled dialects. It opens no file.
    pub fn bundled() -> Self {
        let mut registry = Self::new();
        for plugin in BUNDLED {
            // SAFETY: the SDK made these descriptors, from dialects that have no unsafe code.
            unsafe { registry.link(plugin()) }.expect("the bundled plugins are valid and distinct");
        }
        registry
    }
}
