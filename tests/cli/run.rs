//! `run`: where the program and its input come from, and what the user is told.

use crate::common::{Scratch, brainprism};

#[test]
fn a_program_comes_from_a_file_a_flag_or_standard_input() {
    let scratch = Scratch::new();
    scratch.write("run", "-.");
    scratch.write("-odd.b", "-.");
    for line in [&["./run"][..], &["run", "run"], &["--", "-odd.b"], &["-e", "-."], &["-"]] {
        scratch.brainprism(line).input("-.").run().succeeds_with([255]).says_nothing();
    }
}

#[test]
fn input_comes_from_standard_input_a_flag_or_a_file() {
    let scratch = Scratch::new();
    scratch.write("input", "file");
    for (flags, output) in [
        (&[][..], "piped"),
        (&["-i", "é"], "é"),
        (&["--input", "-q"], "-q"),
        (&["--input", ""], ""),
        (&["--input-file", "input"], "file"),
        (&["--input-file", "-"], "piped"),
    ] {
        scratch.brainprism(["-e", ",[.,]"]).args(flags).input("piped").run().succeeds_with(output);
    }
}

#[test]
fn a_later_flag_overrides_an_earlier_one() {
    brainprism(["-e", ",.", "--eof", "zero", "--eof", "max"]).run().succeeds_with([255]);
}

#[test]
fn wrong_usage_is_status_2_and_names_the_mistake() {
    for (line, phrase) in [
        ("", "Usage"),
        ("run", "FILE"),
        ("-e + a.b", "cannot be used with"),
        ("-e + --fast", "--fast"),
        ("-e + --cell 12", "8, 16, 32"),
        ("-e + -O3", "0, 1, 2"),
        ("-e + --engine gpu", "auto, jit, interp"),
        ("-e + --max-steps many", "--max-steps"),
        ("-e + --timeout nan", "give seconds"),
        ("-e + --max-memory 0", "above zero"),
        ("-e + --max-memory 5X", "as in"),
        ("-e + -i a --input-file b", "cannot be used with"),
        ("missing.b -d klingon", "brainloller"),
        ("-e + -d rainbow --cell 16", "--cell can be 8"),
        ("-e + -o a.ppm", "has none"),
        ("inspect -e +", "--ops"),
        ("inspect -e + --ir --target aarch64", "cannot be used with"),
        ("convert -e + --to klingon", "no dialect named"),
        ("convert -e + --to rainbow --scale 2", "for pictures"),
    ] {
        brainprism(line.split_whitespace()).run().fails_with(2, &[phrase]).prints("");
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named_with_the_cause() {
    for (line, phrase) in [
        ("missing.b", "cannot read missing.b: no such file"),
        ("tests", "cannot read tests: is a directory"),
        ("-e , --input-file missing", "cannot read missing: no such file"),
        ("-e , --input-file tests", "cannot read tests: is a directory"),
    ] {
        brainprism(line.split_whitespace()).run().fails_with(1, &[phrase]);
    }
}

#[test]
fn a_mistyped_command_gets_the_right_one() {
    brainprism(["dialect"]).run().fails_with(1, &["neither a command", "`brainprism dialects`"]);
    for (slip, command) in [("rnu", "run"), ("prof", "profile"), ("Trace", "trace")] {
        let hint = format!("`brainprism {command}`");
        brainprism([slip, "examples/hello.b"]).run().fails_with(2, &[&hint]);
    }
    brainprism(["run.b"]).run().fails_with(1, &["cannot read run.b"]);
    let scratch = Scratch::new();
    scratch.write("runs", "+.");
    brainprism(["runs"]).in_folder(scratch.path("")).run().succeeds_with([1]);
}

#[test]
fn an_error_shows_its_line_and_says_what_to_do() {
    let scratch = Scratch::new();
    scratch.write("prog.b", "++\n\tnaïve ] end\n");
    let shown = "2 |  naïve ] end\n  |        ^\n";
    scratch.brainprism(["prog.b"]).run().fails_with(1, &["error: prog.b:2:8: ", shown, "help: "]);
}

#[test]
fn an_error_in_a_very_long_line_shows_only_its_surroundings() {
    let run = brainprism(["-"]).input(format!("{0}]{0}", "+".repeat(1_000_000))).run();
    run.fails_with(1, &["<stdin>:1:1000001: ", "…+++", "+]+"]);
    assert!(run.stderr.len() < 500);
}

#[test]
#[cfg_attr(windows, ignore = "no file can have such a name")]
fn escape_codes_in_a_name_or_a_line_are_spelled_out() {
    let scratch = Scratch::new();
    scratch.write("\x1Bc.b", "\x1Bc\u{202E}]");
    let run = scratch.brainprism(["\x1Bc.b"]).run();
    run.fails_with(1, &[r"\u{1b}c.b:1:4", r"\u{1b}c\u{202e}]"]);
}

#[test]
fn silent_drops_warnings_and_keeps_errors() {
    for (line, warning) in [
        ("tests/cli/faults/counts.b", "repeat count"),
        ("-e + --codel 2", "--codel does nothing in brainfuck"),
        ("-e + -d brainfuck-x -l --colorstar", "cannot both be used"),
        ("-e ,, -d brainfuck-x -i a", "input is too short"),
    ] {
        let command = brainprism(line.split_whitespace());
        command.run().exits(0).says(&["warning: ", warning]);
        command.arg("--silent").run().exits(0).says_nothing();
    }
    brainprism(["-q", "-e", "]"]).run().fails_with(1, &["error: "]);
}

#[test]
fn simplify_prints_the_commands_alone_and_does_not_run() {
    for (flags, commands) in [
        (&["-d", "brainfuck"][..], "++[-].\n"),
        (&["-d", "brainfuck-x"], "++v*[-].\n"),
        (&["-d", "brainfuck-x", "-l"], "++vg[-].\n"),
    ] {
        brainprism(["-s", "-e", "+ + v*g [-]\n."]).args(flags).run().succeeds_with(commands);
    }
    let picture = brainprism(["convert", "-e", "++ [-].", "--to", "brainloller"]).run().stdout;
    brainprism(["-", "--simplify"]).input(picture).run().succeeds_with("++[-].\n");
}

#[test]
fn statistics_go_to_standard_error_even_after_a_limit() {
    let run = brainprism(["-e", "+.[]", "--stats", "--engine", "interp", "-m", "50"]).run();
    let rows = ["dialect:   brainfuck", "engine:    interp", "load:", "compile:", "run:"];
    run.fails_with(4, &rows).says(&["code size:", "left to the interpreter", "steps:     50"]);
    run.prints([1]);
}
