//! `repl`, from a pipe.

use crate::common::{Finished, Scratch, brainprism};

fn session(flags: &str, lines: &str) -> Finished {
    brainprism(["repl"]).args(flags.split_whitespace()).input(lines).run()
}

fn tapes(finished: &Finished) -> Vec<&str> {
    finished
        .stderr
        .lines()
        .filter(|it| it.contains("cells "))
        .filter_map(|it| it.rsplit(": ").next())
        .collect()
}

#[test]
fn the_tape_lasts_and_an_open_loop_waits_for_more() {
    let finished = session("", "+++\n\n[->\n++<\n]>.\n:undo\n>+\n:history\n:reset\n:quit\n+");
    assert_eq!(tapes(finished.succeeds_with([6])), ["[3]", "0 [6]", "[3]", "3 [1]", "[0]"]);
    finished.says(&["+++\n>+\n"]);
}

#[test]
fn a_line_that_fails_leaves_the_session_going() {
    let finished = session("--tape 2", "+]\n+>>\n+\n[");
    finished.fails_with(
        1,
        &["<line>:1:2: unmatched `]`", "<line>:1:3: the pointer left", "unmatched `[`"],
    );
    assert_eq!(tapes(&finished), ["[0]", "1 [0]", "1 [1]"]);
}

#[test]
fn each_line_takes_only_the_input_that_it_reads() {
    session("-i abc", ",.\n,+.").succeeds_with("ac");
    session("", ",.\nx+.").succeeds_with("xy");
}

#[test]
fn a_file_gives_the_dialect_and_the_first_tape() {
    let scratch = Scratch::new();
    scratch.write("p.ebf", "+$>");
    let finished = scratch.brainprism(["repl", "p.ebf", "--cells", "4"]).input("!{\n:reset").run();
    assert_eq!(tapes(finished.exits(0)), ["5 [10]", "5 [0]"]);
    session("examples/hello.png", "").fails_with(2, &["cannot be typed"]);
}

#[test]
fn pointers_rows_and_planes_last_too() {
    assert_eq!(tapes(&session("-d rainbow", "r>R++\nRr>+\nRr<.")).last(), Some(&"[0] [2] 1"));
    session("-d brainfuck-x", "v*++\n^*+\nv**.").succeeds_with([2]);
}

#[test]
fn an_unknown_word_of_the_session_is_not_run() {
    for (flags, line) in [("", ":load a.b"), ("", ":undo +"), ("", ":?+"), ("-d pbrain", ":save-.")]
    {
        let finished = session(flags, &format!("+\n{line}\n:tape"));
        finished.fails_with(2, &["the commands are :undo, "]).prints("");
        assert_eq!(tapes(&finished), ["[1]", "[1]"]);
    }
}

#[test]
fn a_colon_that_is_a_command_of_the_dialect_is_code() {
    session("-d pbrain", ":+").fails_with(3, &["no function has the number 0"]);
}

/// Each is the flags, and lines that go on from what those before them left.
const SESSIONS: [(&str, &str); 6] = [
    ("", "+++\n[-<++>]\n<[.-]\n-[[->+<]>-]\n+[<]+\n>[>]+"),
    ("--cell 64", "---\n>-<\n[+>->+<<]\n>>."),
    ("--tape 5000 --edge wrap", "<+<++\n>[>]+\n[<]>[.>]"),
    ("--edge stay --cell 16", "+>++\n<<<+\n[.>]"),
    ("-d brainfuck-x", "+^<++\n*+++v\nv>>+\n^^<<[.-]**."),
    ("-d rainbow", "r>R++\nRr>+\nRr<[.-]"),
];

#[test]
fn lines_leave_the_tape_that_one_program_would() {
    let wide = format!("{}\n<[<]\n{}\n[<]+", ">+".repeat(3000), "<-".repeat(1500));
    for (flags, lines) in SESSIONS.into_iter().chain([("", &*wide), (SESSIONS[2].0, &*wide)]) {
        let whole = brainprism(["--dump", "-e", lines]).args(flags.split_whitespace()).run();
        let by_lines = brainprism(["repl"]).args(flags.split_whitespace());
        let by_lines = by_lines.input(format!("{lines}\n:tape")).on_every_engine();
        by_lines.succeeds_with(&whole.exits(0).stdout);
        assert!(by_lines.stderr.ends_with(&whole.stderr), "{by_lines:?}\n{whole:?}");
    }
}

#[test]
fn a_long_open_loop_runs_with_the_line_that_closes_it() {
    let lines = format!("++[\n{}-]\n:tape\n>.\n", ">[-]+++<\n".repeat(2000));
    let finished = session("", &lines);
    assert_eq!(tapes(finished.succeeds_with([3])), ["[0] 3", "[0] 3", "0 [3]"]);
}

#[test]
fn a_line_that_carries_a_machine_keeps_the_tape() {
    let finished = session("", "-\n#!/usr/bin/env -S brainprism --cell 16\n.");
    assert_eq!(tapes(finished.succeeds_with([255])), ["[255]"; 3]);
}
