//! `convert`: where its result goes. What each dialect makes of a program is in `tests/dialects`.

use crate::common::{Scratch, brainprism};

#[test]
fn the_result_goes_to_standard_output_or_a_file() {
    let scratch = Scratch::new();
    let command = scratch.brainprism(["convert", "-e", "one + two +.", "--to", "brainfuck"]);
    command.run().succeeds_with("++.\n").says_nothing();
    let (device, printed) = if cfg!(windows) { ("nul", "") } else { ("/dev/stdout", "++.\n") };
    command.clone().args(["-o", device]).run().succeeds_with(printed);
    command.args(["-o", "out.b"]).run().succeeds_with("").says_nothing();
    assert_eq!((scratch.names(), scratch.read("out.b")), (vec!["out.b".into()], b"++.\n".into()));
}

#[test]
fn a_picture_can_be_piped_into_a_run() {
    let convert = brainprism(["convert", "-e", "+++.", "--to", "pocketfuck", "--scale", "3"]);
    brainprism(["-"]).input(convert.run().stdout).run().succeeds_with([3]).says(&["pocketfuck"]);
}

#[test]
#[cfg(unix)]
fn a_failure_leaves_an_old_file_whole_and_nothing_beside_it() {
    let long = "+>".repeat(60_000);
    for (prelude, code, cause) in [
        ("true", "+]", "unmatched"),
        ("true", "+$", "cannot express"),
        ("ulimit -f 96", &long, "cannot write old.b: file too large"),
    ] {
        let scratch = Scratch::new();
        scratch.write("old.b", "old");
        let command = scratch.brainprism(["convert", "-d", "extended-brainfuck", "-e", code]);
        let command = command.args(["--to", "brainfuck", "-o", "old.b"]).after_shell(prelude);
        command.run().fails_with(1, &[cause]);
        assert_eq!((scratch.names(), scratch.read("old.b")), (vec!["old.b".into()], b"old".into()));
    }
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    let file = scratch.write("deep/script.b", "a +");
    fs::set_permissions(&file, Permissions::from_mode(0o750)).unwrap();
    symlink("deep/script.b", scratch.path("link.b")).unwrap();
    scratch.brainprism(["convert", "-e", "+", "--to", "brainfuck", "-o", "link.b"]).run().exits(0);
    assert_eq!(scratch.read("deep/script.b"), b"+\n");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert!(scratch.path("link.b").is_symlink());
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    for (path, cause) in [("gone/out.b", "no such file or directory\n"), (".", "is a directory")] {
        let command = brainprism(["convert", "-e", "+", "--to", "brainfuck", "-o", path]);
        command.run().fails_with(1, &[&format!("cannot write {path}: {cause}")]);
    }
}

#[test]
fn a_result_runs_under_its_name_or_the_name_is_refused() {
    let scratch = Scratch::new();
    let convert = |line: &str| scratch.brainprism(["convert"]).args(line.split(' ')).run();
    for line in ["-e +. --to pbrain", "-e +g++r. -d brainfuck-x -l --to brainfuck-x"] {
        convert(&format!("{line} -o out.txt")).exits(0).says_nothing();
        let dialect = line.rsplit(' ').next().unwrap();
        scratch.brainprism(["out.txt", "--stats"]).run().succeeds_with([1]).says(&[dialect]);
    }
    convert("-e + --to brainfuck -o out.bfx").fails_with(2, &["says brainfuck-x", "out.b"]);
    convert("-e + --to brainloller -o out.jpg").fails_with(2, &["says JPG", "out.png"]);
    assert_eq!(scratch.names(), ["out.txt"]);
}
