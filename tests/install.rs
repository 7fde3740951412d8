//! Each way of installing gives a binary that works away from the checkout.
//!
//! These make release builds, so they run only with `cargo test --test install -- --ignored`.

mod common;

use std::path::Path;
use std::process::Command;

use common::{Scratch, repository};
use serde_json::Value;

const DIALECTS: usize = 16;
const IN_LIBRARIES: usize = 10;

/// Runs a build, in a target folder that all of them share.
fn build(command: &mut Command) -> String {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("install");
    let output = command.env("CARGO_TARGET_DIR", target).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Runs a program in every dialect, so many of which must have `origin` in their origin.
fn check_installed(prefix: &Scratch, count: usize, origin: &str) {
    let installed = |line: &[&str]| {
        let command = prefix.brainprism(line).executable(prefix.path("bin/brainprism"));
        command.env("BRAINPRISM_PLUGIN_PATH", "").run()
    };
    let listing = installed(&["dialects", "--json"]);
    let dialects: Vec<Value> = serde_json::from_slice(&listing.says_nothing().stdout).unwrap();
    let is_from = |it: &&Value| it["origin"].as_str().unwrap().contains(origin);
    assert_eq!((dialects.len(), dialects.iter().filter(is_from).count()), (DIALECTS, count));
    for dialect in dialects {
        let name = dialect["name"].as_str().unwrap();
        installed(&["convert", "-e", ",[.,]", "--to", name, "-o", "cat"]).exits(0);
        installed(&["cat", "-d", name, "-i", "meow", "--engine", "jit"]).succeeds_with("meow");
    }
}

fn check_cargo_install(source: &[&str]) {
    let prefix = Scratch::new();
    let mut cargo = Command::new(env!("CARGO"));
    build(cargo.args(["install", "--locked", "--root"]).arg(prefix.folder()).args(source));
    check_installed(&prefix, DIALECTS, "built in");
}

#[test]
#[ignore = "makes a release build"]
fn cargo_installs_from_a_path() {
    check_cargo_install(&["--path", env!("CARGO_MANIFEST_DIR")]);
}

#[test]
#[ignore = "makes a release build"]
fn cargo_installs_from_a_git_url() {
    check_cargo_install(&["--git", concat!("file://", env!("CARGO_MANIFEST_DIR")), "brainprism"]);
}

#[test]
#[ignore = "makes a release build"]
fn the_release_archive_works_wherever_it_is_unpacked() {
    let (downloads, prefix) = (Scratch::new(), Scratch::new());
    let archive = build(Command::new(repository("scripts/release")).arg(downloads.folder()));
    let mut tar = Command::new("tar");
    build(tar.args(["--strip-components=1", "-xf", archive.trim()]).current_dir(prefix.folder()));
    check_installed(&prefix, IN_LIBRARIES, "/lib/brainprism/");
    for file in [
        "include/brainprism.h",
        "share/man/man1/brainprism.1",
        "share/bash-completion/completions/brainprism",
        "share/zsh/site-functions/_brainprism",
        "share/fish/vendor_completions.d/brainprism.fish",
        "share/doc/brainprism/docs/cli.md",
    ] {
        assert!(!prefix.read(file).is_empty(), "{file}");
    }
}
