//! What the black-box tests share: running the binary, and the libraries that it loads.
//!
//! ```ignore
//! brainprism(["-e", ",[.,]"]).input("hi").on_every_engine().succeeds_with("hi");
//! brainprism(["-e", "+]"]).run().fails_with(1, &["<code>:1:2"]);
//! ```

#![allow(dead_code, unused_imports, reason = "each test crate uses its own part of this module")]

mod colours;
mod frozen;
mod invocation;
mod libraries;
mod packers;
mod scratch;
mod tools;

use std::path::{Path, PathBuf};

pub use colours::colour;
pub use frozen::{assert_kept, frozen};
pub use invocation::{Finished, Invocation, brainprism, engines};
pub use libraries::{
    bundled_libraries, c_compiler, c_library, cross_target, is_emulated, library_name,
};
pub use packers::{gzip, zstd};
pub use scratch::Scratch;
pub use tools::{can_cap_memory, copy_executable, is_under_wine, skip, succeed};

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
