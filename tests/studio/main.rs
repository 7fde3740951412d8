//! The studio's server, spoken to as its page does. `tests/browser` tests the page itself.

#[path = "../common/mod.rs"]
mod common;

mod files;
mod guards;
mod looks;
mod released;
mod runs;
mod server;
