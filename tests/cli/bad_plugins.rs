//! Each way for a plugin to be bad gets a message that names the library and the cause.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{Invocation, Scratch, brainprism, c_library, cross_target, library_name};

/// Builds the plugin whose `!` prints a zero, with the faults that `flags` give it.
pub fn faulty(folder: &Path, stem: &str, flags: &[&str]) -> PathBuf {
    fs::create_dir_all(folder).unwrap();
    c_library("tests/cli/fixtures/faulty.c", folder, stem, flags)
}

fn with(library: &Path, line: &str) -> Invocation {
    brainprism(line.split_whitespace()).arg("--plugin").arg(library)
}

/// Named, the library ends the command. Merely found, it is passed over with a warning.
#[track_caller]
fn check_unusable(library: &Path, cause: &str) {
    let (name, folder) =
        (library.file_name().unwrap().to_str().unwrap(), library.parent().unwrap());
    with(library, "-e +.").run().fails_with(1, &["error: ", name, cause]).prints("");
    brainprism(["plugin", "check"]).arg(library).run().fails_with(1, &[name, cause]);
    let on_the_path = brainprism(["-e", "+."]).env("BRAINPRISM_PLUGIN_PATH", folder);
    for found in [on_the_path, with(folder, "-e +.")] {
        found.run().succeeds_with([1]).says(&["warning: ", name, cause]);
    }
}

#[test]
fn without_a_fault_the_plugin_runs_and_passes_its_check() {
    let scratch = Scratch::new();
    let library = faulty(scratch.folder(), "sound", &[]);
    with(&library, "-d faulty -e !x! --loud")
        .on_every_engine()
        .succeeds_with([0, 0])
        .says_nothing();
    let report = brainprism(["plugin", "check"]).arg(&library).run().exits(0).text();
    for check in ["descriptor", "odd sources", "round trip", "verifier", "engines"] {
        assert!(report.contains(&format!("ok      {check}")), "{report}");
    }
}

#[test]
fn a_file_that_is_no_library() {
    let scratch = Scratch::new();
    let whole = fs::read(faulty(&scratch.path("whole"), "whole", &[])).unwrap();
    let name = library_name("bad");
    for (content, cause) in [
        (&b""[..], "not a shared library"),
        (&[b'x'; 500], "not a shared library"),
        (&whole[..whole.len() / 4], if cfg!(target_os = "linux") { "cut short" } else { "not a" }),
    ] {
        check_unusable(&scratch.write(&name, content), cause);
    }
    with(&scratch.path("gone.so"), "dialects").run().fails_with(1, &["gone.so", "no such file"]);
}

#[test]
fn a_descriptor_that_cannot_be_used() {
    for (flag, cause) in [
        ("-Dbrainprism_plugin=other", "does not export the symbol `brainprism_plugin`"),
        #[cfg(target_os = "linux")]
        ("-DON_SOURCE=undefined_function()", "undefined_function"),
        ("-DVERSION=7", "ABI version 7, and this host has version 1"),
        ("-DDESCRIPTOR=NULL", "descriptor is null"),
        ("-DTABLE_SIZE=8", "the dialect name ``"),
        ("-DDIALECT_COUNT=0", "no dialects"),
        ("-DDIALECT_COUNT=2", "name `faulty` twice"),
        ("-DDIALECT_COUNT=99999999", "claims 99999999 dialects"),
        ("-DDECODE=NULL", "no decode function"),
        ("-DNAME=\"Bad Name\"", "`Bad Name` is not made of"),
        ("-DNAME=\"\\377\"", "not UTF-8"),
    ] {
        let scratch = Scratch::new();
        check_unusable(&faulty(scratch.folder(), "bad", &[flag]), cause);
    }
}

#[test]
fn a_name_that_two_libraries_take_stays_with_the_first() {
    let scratch = Scratch::new();
    let first = faulty(scratch.folder(), "first", &[]);
    let second = faulty(scratch.folder(), "second", &["-DON_OP=op.left=BP_CONSTANT;op.value=2"]);
    let phrases = ["first", "second", "faulty, a name already taken"];
    with(&first, "dialects").arg("--plugin").arg(second).run().fails_with(1, &phrases);
    with(scratch.folder(), "-d faulty -e !").run().succeeds_with([0]).says(&phrases);
}

#[test]
fn an_option_cannot_take_a_flag_of_the_host() {
    let scratch = Scratch::new();
    let library = faulty(scratch.folder(), "greedy", &["-DOPTION=\"maxcycles\""]);
    let run = with(&library, "-d faulty -e !! --maxcycles 1").run();
    run.fails_with(4, &["greedy", "--maxcycles of faulty", "is taken"]).prints([0]);
}

#[test]
fn a_fault_while_decoding() {
    for (flag, cause) in [
        ("-DON_OP=op.code=200", "op 0: the code 200 is unknown"),
        ("-DON_OP=op.left=BP_CELL(5)", "op 0: its left operand"),
        ("-DON_OP=op.code=BP_OP_LOOP", "op 0: this LOOP has no END"),
        ("-DON_OP=op.code=BP_OP_JUMP_IF_ZERO", "op 0: there is no LABEL 0"),
        ("-DON_OP=op.command=9", "op 0: its command has no name"),
        ("-DON_OP=host->ops(host->context,NULL,3)", "bad pointer for ops"),
        ("-DON_SOURCE=return 1", "status 1, and no reason"),
        ("-DON_SOURCE=*(volatile int*)8=0", "a stray memory access"),
        ("-DON_SOURCE=abort()", "it aborted"),
    ] {
        let scratch = Scratch::new();
        let (library, name) = (faulty(scratch.folder(), "bad", &[flag]), library_name("bad"));
        with(&library, "-d faulty -e !").run().fails_with(1, &[&name, cause]);
        with(&library, "-e +.").run().succeeds_with([1]).says_nothing();
        let check = brainprism(["plugin", "check"]).arg(&library).run();
        assert!((check.exits(1).text() + &check.stderr).contains(cause), "{check:?}");
    }
}

#[test]
fn the_check_finds_faults_that_a_first_run_would_not() {
    for (flag, finding) in [
        ("-DON_SOURCE=if(!source->text.length)abort()", "crashed on an empty text"),
        ("-DON_OP=op.x+=2", "the source has no Place"),
        ("-DON_OP=static int count;op.value=count++", "a second reading gave other ops"),
        ("-DWRITTEN=0", "once written and read back it prints \"\""),
    ] {
        let scratch = Scratch::new();
        let library = faulty(scratch.folder(), "subtle", &[flag]);
        with(&library, "-d faulty -e !").run().succeeds_with([0]);
        let check = brainprism(["plugin", "check"]).arg(&library).run();
        assert!((check.exits(1).text() + &check.stderr).contains(finding), "{check:?}");
    }
}

#[test]
fn a_panic_in_a_rust_plugin() {
    let scratch = Scratch::new();
    scratch.brainprism(["plugin", "new", "nervous"]).run().exits(0);
    let code = String::from_utf8(scratch.read("nervous/src/lib.rs")).unwrap();
    let panic = "assert!(source.text.is_empty(), \"too many words\"); program.read_words";
    scratch.write("nervous/src/lib.rs", code.replace("program.read_words", panic));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--offline", "--target-dir", "target"]);
    cargo.args(cross_target().map(|target| format!("--target={target}")));
    crate::common::succeed(cargo.current_dir(scratch.path("nervous")));
    let folder = scratch.path("nervous/target").join(cross_target().unwrap_or_default());
    let run = with(&folder.join("debug"), "-d nervous -e UP").run();
    run.fails_with(
        1,
        &["brainprism_nervous_plugin", "panicked at src", "lib.rs", "too many words"],
    );
}
