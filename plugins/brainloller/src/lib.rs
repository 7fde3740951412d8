//! Brainloller, Extended Brainloller and Braincopter as a shared library.

#[path = "../../unwinder.rs"]
mod unwinder;

brainprism_sdk::export!(brainprism_brainloller::plugin);
