//! Brainloller, Extended Brainloller and Braincopter as a shared library.

brainprism_sdk::export!(brainprism_brainloller::plugin);
