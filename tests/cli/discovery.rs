//! Where libraries are sought, and which copy of a dialect is used.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::bad_plugins::faulty;
use crate::common::{Invocation, Scratch, brainprism, bundled_libraries, library_name};

/// The binary as `cargo install` leaves it: alone, in `bin`.
fn installed(scratch: &Scratch) -> impl Fn(&[&str]) -> Invocation {
    let copy = scratch.path(&format!("bin/brainprism{}", std::env::consts::EXE_SUFFIX));
    fs::create_dir(scratch.path("bin")).unwrap();
    crate::common::copy_executable(env!("CARGO_BIN_EXE_brainprism").as_ref(), &copy);
    move |line| {
        let command = scratch.brainprism(line).executable(&copy).env("BRAINPRISM_PLUGIN_PATH", "");
        command.env("XDG_DATA_HOME", scratch.path("data"))
    }
}

/// The origin of each dialect, by its name.
fn origins(command: Invocation) -> Vec<(String, PathBuf)> {
    let run = command.args(["dialects", "--json"]).run();
    let dialects: Vec<Value> = serde_json::from_slice(&run.exits(0).says_nothing().stdout).unwrap();
    let field = |dialect: &Value, name: &str| dialect[name].as_str().unwrap().to_owned();
    dialects.iter().map(|it| (field(it, "name"), field(it, "origin").into())).collect()
}

#[test]
fn a_library_wins_over_the_linked_in_copy() {
    let (mut origins, folder) = (
        origins(brainprism(["-q"])),
        brainprism_os::paths::canonical(bundled_libraries()).unwrap(),
    );
    origins.retain(|(name, _)| {
        !["ook", "blub", "pikalang", "pbrain", "boolfuck", "snusp"].contains(&name.as_str())
    });
    assert_eq!(origins.len(), 10);
    assert!(origins.iter().all(|(_, origin)| origin.parent() == Some(&folder)), "{origins:?}");
}

#[test]
fn a_lone_binary_runs_every_bundled_dialect() {
    let scratch = Scratch::new();
    let lone = installed(&scratch);
    let origins = origins(lone(&[]));
    assert_eq!(origins.len(), 16);
    for (name, origin) in origins {
        assert_eq!(origin, Path::new("built in"));
        lone(&["convert", "-e", ",[.,]", "--to", &name, "-o", "cat"]).run().exits(0);
        lone(&["cat", "-d", &name, "-i", "meow"]).run().succeeds_with("meow");
    }
}

#[test]
fn a_library_wins_over_the_linked_in_dialect_unless_it_is_bad() {
    let scratch = Scratch::new();
    let lone = installed(&scratch);
    let (needed, other) =
        (library_name("brainprism_brainfuck_plugin"), library_name("brainprism_rainbow_plugin"));
    fs::copy(bundled_libraries().join(&needed), scratch.path("bin").join(&needed)).unwrap();
    scratch.write(&format!("bin/{other}"), "no library");

    scratch.write("one.b", "+.");
    lone(&["one.b", "--stats"]).run().succeeds_with([1]).says(&["warning: ", &other, &needed]);
    let rainbow = lone(&["-e", "+.", "-d", "rainbow", "--stats"]).run();
    rainbow.succeeds_with([1]).says(&["warning: ", &other, "rainbow (built in)"]);
    lone(&["dialects"]).run().exits(0).says(&["warning: ", &other]);
}

#[test]
fn each_place_is_searched_and_an_earlier_one_wins() {
    let scratch = Scratch::new();
    let lone = installed(&scratch);
    for place in ["lib/brainprism", "bin", "data/brainprism/plugins", "listed", "named"] {
        let library = faulty(&scratch.path(place), "brainprism_faulty", &[]);
        let mut command = lone(&[])
            .env("BRAINPRISM_PLUGIN_PATH", std::env::join_paths(["nowhere", "listed"]).unwrap());
        if place == "named" {
            command = command.args(["--plugin", "named"]);
        }
        let found = ("faulty".into(), brainprism_os::paths::canonical(&library).unwrap());
        assert!(origins(command).contains(&found), "{place}");
    }
}

#[test]
fn the_current_folder_is_never_searched() {
    let scratch = Scratch::new();
    faulty(scratch.folder(), "brainprism_faulty", &[]);
    faulty(&scratch.path("brainprism/plugins"), "brainprism_faulty", &[]);
    let command = scratch.brainprism(["-d", "faulty", "-e", "!"]).env("XDG_DATA_HOME", ".");
    let command = command.env("HOME", "").env("BRAINPRISM_PLUGIN_PATH", "::");
    command.run().fails_with(2, &["no dialect named `faulty`"]);
}

#[test]
fn a_text_that_looks_like_the_plugin_flag_loads_nothing() {
    for flag in ["-i", "-qi", "--input"] {
        let text = "--plugin=missing.so";
        brainprism(["-e", ",[.,]", flag, text]).run().succeeds_with(text);
    }
    brainprism(["-e", "--plugin=missing.so", "-d", "brainfuck"]).run().succeeds_with([254]);
}

#[test]
fn a_named_folder_without_a_library_gets_a_warning() {
    brainprism(["--plugin", "runtime", "-e", "+"])
        .run()
        .says(&["no shared library or table in runtime"]);
}
