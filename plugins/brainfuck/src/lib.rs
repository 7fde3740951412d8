//! Brainfuck and Extended Brainfuck as a shared library.

brainprism_sdk::export!(brainprism_brainfuck::plugin);
