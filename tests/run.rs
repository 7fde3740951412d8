//! `run`: where the program and its input come from, and what the flags do.

mod common;

use common::brainprism;

#[test]
fn code_runs_from_the_command_line() {
    brainprism(["-e", ",[.,]"]).input("hi").on_every_engine().succeeds_with("hi").says_nothing();
}
