//! Where no executable memory can be had.

use std::env;

use crate::TARGETS;
use crate::common::{Invocation, Scratch, brainprism, c_library};

/// The binary, on a program that prints `A`, with `mprotect` refusing to make anything executable.
fn restricted(scratch: &Scratch, arguments: &[&str]) -> Invocation {
    let source = "tests/platforms/no_executable_memory.c";
    let library = c_library(source, scratch.folder(), "restriction", &[]);
    let invocation = brainprism(arguments).args(["-e", ",[->+<]>."]).input("A");
    match env::var_os("CARGO_BUILD_TARGET") {
        // An emulator is to hand the library on, and not load it itself.
        Some(_) => invocation.env("QEMU_SET_ENV", format!("LD_PRELOAD={}", library.display())),
        None => invocation.env("LD_PRELOAD", library),
    }
}

#[test]
fn auto_interprets_and_says_why() {
    let run = restricted(&Scratch::new(), &[]).run();
    run.succeeds_with("A").says(&[
        "using the interpreter",
        "executable memory",
        "permission denied",
    ]);
}

#[test]
fn the_jit_says_why_it_cannot_run_and_what_can() {
    let run = restricted(&Scratch::new(), &["--engine", "jit"]).run();
    run.fails_with(1, &["the JIT cannot run here", "executable memory", "--engine interp"])
        .prints("");
}

#[test]
fn the_interpreter_needs_none() {
    restricted(&Scratch::new(), &["--engine", "interp"]).run().succeeds_with("A").says_nothing();
}

#[test]
fn machine_code_can_still_be_listed() {
    for target in TARGETS {
        let run = restricted(&Scratch::new(), &["inspect", "--asm", "--target", target]).run();
        assert!(run.exits(0).says_nothing().text().contains("ret"), "{run:?}");
    }
}
