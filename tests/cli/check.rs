//! `check`: what a program needs of its machine, and what in it looks like a mistake.

use crate::common::{Invocation, brainprism};
use crate::misread_texts::fault;

#[track_caller]
fn finds(command: Invocation, phrases: &[&str]) -> String {
    let report = command.run().exits(3).text();
    for phrase in phrases {
        assert!(report.contains(phrase), "{phrase:?} is not in {report}");
    }
    report
}

fn check(code: &str, flags: &str) -> Invocation {
    brainprism(["check", "-e", code]).args(flags.split_whitespace())
}

#[test]
fn it_names_the_flag_that_a_program_needs() {
    finds(fault("check needs-16.b"), &["needs --cell 16", "with --cell 16 it prints \"Y\""]);
    finds(fault("check until-minus-one.b -i ab -m 100000"), &["needs --eof max", "prints \"ab\""]);
    finds(fault("check goes-left.png"), &["pixel 1,0", "needs --edge grow", "\"HI\""]);
    let is_65536 = "++++[>++++<-]>[<++++>-]<[>++++<-]>[<++++>-]<[>++++<-]>[<++++>-]<[>++++<-]>";
    let code = format!("{is_65536}[[-]>++++++++[<+++++++++++>-]<+.[-]]");
    finds(check(&code, ""), &["needs --cell 32"]);
    finds(check("-,+[-.[-]-,+]", "-i ab -m 100000"), &["needs --eof"]);
}

#[test]
fn it_says_which_flags_matter_to_a_program_that_runs_well() {
    finds(check(",[.,]", "-i ab -m 100000"), &["--eof matters", "with --eof max it"]);
    let wraps = "+>++++++++[>++++++++<-]>[<++++>-]<[<->[-]]<[>++++++++[>++++++++<-]>+.<<-]";
    finds(check(wraps, ""), &["--cell matters", "with --cell 16 it prints nothing"]);
    finds(fault("check goes-left.b"), &["1:10: the tape matters", "left of its first cell"]);
}

#[test]
fn it_has_nothing_to_say_of_a_flag_that_is_given() {
    for line in
        ["needs-16.b --cell 16", "until-minus-one.b -i ab --eof -1", "../../../examples/hello.png"]
    {
        fault(&format!("check {line}")).run().succeeds_with("");
    }
}

#[test]
fn it_points_at_punctuation_that_runs_as_code() {
    let report = finds(fault("check prose.b"), &["1:16: this full stop", "1:31: this full stop"]);
    assert_eq!(report.matches("warning").count(), 2);
    finds(
        check("+++ a well-known sum, printed\n.", "--eof 0 --cell 8"),
        &["1:11: this hyphen", "1:21: this comma"],
    );
    for code in [
        "[ A comment, in a loop. ] +.",
        ",[ See example.org or well-known sites ] +.",
        "+++ count- . print it",
        "+. print the cell",
    ] {
        check(code, "--eof 0").run().succeeds_with("");
    }
    finds(check(&"+. No way out. ".repeat(9), ""), &["4 more signs"]);
}

#[test]
fn it_points_at_loops_that_can_never_be_entered_or_left() {
    for (code, phrase) in [
        ("+[>+<-][>++<-]", "1:8: this loop can never be entered"),
        ("+>[<+>-]", "1:3: this loop can never be entered"),
        (",[>+<]", "1:2: this loop can never be left: nothing"),
        (",[]", "1:2: this loop can never be left"),
        ("+++[--]", "1:4: this loop can never be left: its cell steps over 0"),
    ] {
        finds(check(code, "-m 1000 --eof 0"), &[phrase]);
    }
    for code in ["[-]+.", "++[--]", "+[>]", "+[[-]]", ",[>+<,]"] {
        check(code, "--eof 0").run().succeeds_with("");
    }
}

#[test]
fn it_keeps_to_its_limits() {
    finds(check("+[>+[-]<]", "--timeout 0.2"), &["when the limit came"]);
    finds(check("+[.]", "--cell 8"), &["prints without end"]);
    finds(check("<", "--tape 5"), &["1:1: it stops here"]);
}
