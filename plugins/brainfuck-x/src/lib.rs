//! Brainfuck X as a shared library.

#[path = "../../unwinder.rs"]
mod unwinder;

brainprism_sdk::export!(brainprism_brainfuck_x::plugin);
