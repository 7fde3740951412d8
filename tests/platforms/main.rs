//! What differs between architectures and systems: the machine code, its reach, and doing without.

#[path = "../common/mod.rs"]
mod common;

mod assembly;
#[cfg(target_os = "linux")]
mod no_executable_memory;
mod sizes;

const TARGETS: [&str; 2] = ["x86-64", "aarch64"];
