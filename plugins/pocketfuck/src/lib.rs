//! PocketFuck and PocketFuck+ as a shared library.

brainprism_sdk::export!(brainprism_pocketfuck::plugin);
