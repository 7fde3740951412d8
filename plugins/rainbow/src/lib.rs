//! Rainbow Brainfuck as a shared library.

#[path = "../../unwinder.rs"]
mod unwinder;

brainprism_sdk::export!(brainprism_rainbow::plugin);
