//! What the user sees of the compiler: its listings, and its absence.

use crate::common::{Scratch, brainprism, c_library, is_emulated};

#[test]
fn the_optimised_program_depends_on_the_level() {
    let listing = |level| brainprism(["inspect", "--ir", "-e", ",[->+<]>.", level]).run();
    assert_ne!(listing("-O0").exits(0).text(), listing("-O2").exits(0).text());
}

#[test]
fn machine_code_is_listed_for_either_target_on_any_host() {
    for (target, instruction) in [("x86-64", "pop "), ("aarch64", "ldp ")] {
        let run = brainprism(["inspect", "--asm", "--target", target, "-e", ",\n [.,]"]).run();
        let listing = run.exits(0).text();
        assert!(listing.contains(instruction) && listing.contains("2:"), "{listing}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn without_executable_memory_auto_interprets_and_jit_says_why_it_cannot() {
    let scratch = Scratch::new();
    let ban = c_library("tests/cli/fixtures/no_executable_memory.c", scratch.folder(), "ban", &[]);
    let command = brainprism(["-e", ",[.,]", "-i", "hi"]);
    command.clone().arg("--stats").run().says(&["engine:    jit"]);
    let command = match is_emulated() {
        true => command.env("QEMU_SET_ENV", format!("LD_PRELOAD={}", ban.display())),
        false => command.env("LD_PRELOAD", ban),
    };
    command.run().succeeds_with("hi").says(&["note: using the interpreter", "denied"]);
    command.clone().args(["--engine", "interp"]).run().succeeds_with("hi").says_nothing();
    command.args(["--engine", "jit"]).run().fails_with(1, &["denied", "--engine interp"]);
}
