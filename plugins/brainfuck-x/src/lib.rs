//! Brainfuck X as a shared library.

brainprism_sdk::export!(brainprism_brainfuck_x::plugin);
