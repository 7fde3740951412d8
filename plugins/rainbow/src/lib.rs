//! Rainbow Brainfuck as a shared library.

brainprism_sdk::export!(brainprism_rainbow::plugin);
