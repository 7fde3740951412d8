//! The studio's server, spoken to as its page does. `tests/browser` tests the page itself.

#[path = "../common/mod.rs"]
mod common;

mod disk;
mod files;
mod guards;
mod looks;
mod runs;
mod server;
