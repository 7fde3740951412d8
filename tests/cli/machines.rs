//! The flags that choose a machine: its tape, its edges, its overflow and its streams.

use serde_json::Value;

use crate::bad_plugins::faulty;
use crate::common::{Invocation, Scratch, brainprism};

fn run(code: &str, flags: &str) -> Invocation {
    brainprism(["-e", code]).args(flags.split_whitespace())
}

#[test]
fn each_edge_does_what_it_says() {
    let marked = "+>++>+++";
    for (moves, flags, cell) in [
        ("<<<", "--edge grow", 0),
        ("<<<", "--edge stay", 1),
        (">>", "--tape 3 --edge stay", 3),
        (">", "--tape 3 --edge wrap", 1),
        ("<<<<", "--tape 3 --edge wrap", 2),
        (">>>>>>>>>>", "--tape 9 --edge wrap", 0),
        (">>>>>>>>", "--tape 9 --edge wrap", 2),
    ] {
        let finished = run(&format!("{marked}{moves}."), flags).on_every_engine();
        finished.succeeds_with([cell]).says_nothing();
    }
}

#[test]
fn a_fault_is_at_the_very_command_after_all_earlier_output() {
    for (code, flags, printed, place, cause) in [
        ("+.<>.", "--edge error", &[1][..], "1:3", "for cell -1"),
        ("+.>>>><<<<", "--tape 3", &[1], "1:5", "for cell 3"),
        ("+[.>+]", "--tape 4", &[1; 4], "1:4", "for cell 4"),
        ("++.[->>+<<]", "--tape 2", &[2], "1:7", "for cell 2"),
        ("+.--+", "--overflow error", &[1], "1:4", "below 0"),
        ("+[+]", "--overflow error", &[], "1:3", "above 255"),
        ("++++[->++++<]>.[->+++++++++++++++++<]", "--overflow error", &[16], "1:19", "above 255"),
        (",.,.", "--io decimal -i 7x", &[], "1:1", "`x`"),
        (",.,.", "--io utf8 -i aЖ", b"a", "1:3", "U+0416"),
        ("-.", "--io utf8 --cell 32", &[], "1:2", "4294967295"),
    ] {
        run(code, flags).on_every_engine().fails_with(3, &[place, cause]).prints(printed);
    }
    run(",", "--io utf8").input([0xFF]).on_every_engine().fails_with(3, &["not UTF-8"]);
}

#[test]
fn numbers_and_characters_are_read_and_printed() {
    for (code, flags, input, output) in [
        (",>,[-<+>]<.", "--io decimal", " 40\n\t2", "42\n"),
        (",.,.,.", "--io decimal", "300 -1", "44\n255\n0\n"),
        ("-.", "--io decimal --cell 64", "", "18446744073709551615\n"),
        (",[+.,]", "--io utf8 --cell 32", "aЖ😀", "bЗ😁"),
        (",[.,]", "--crlf", "a\r\nb\r\r\nc\r", "a\nb\r\nc\r"),
        ("+,.", "--io decimal --eof 0", "", "0\n"),
        ("+,.", "--io decimal --eof unchanged", "", "1\n"),
        ("+,.", "--io decimal --eof -1 --cell 16", "", "65535\n"),
    ] {
        run(code, flags).input(input).on_every_engine().succeeds_with(output).says_nothing();
    }
}

#[test]
fn the_rules_hold_in_every_dialect_with_a_line_and_in_every_tool() {
    let scratch = Scratch::new();
    for dialect in ["extended-brainfuck", "brainloller", "braincopter", "rainbow", "ook"] {
        scratch
            .brainprism(["convert", "-e", "+>++>.>.<<<", "--to", dialect, "-o", "p"])
            .run()
            .exits(0);
        for tool in ["run", "profile", "profile --exact", "trace", "run --watchdelay 0"] {
            let line = format!("{tool} p -d {dialect} --io decimal --tape 2");
            let command = scratch.brainprism(line.split_whitespace());
            command.run().fails_with(3, &["for cell 2"]).prints("");
            command.args(["--edge", "wrap"]).run().succeeds_with("1\n2\n");
        }
    }
}

#[test]
fn a_trace_numbers_the_cells_of_a_ring_and_shows_what_is_printed() {
    let trace =
        brainprism("trace -e <+.> --tape 100 --edge wrap --io decimal --format jsonl".split(' '));
    let lines = trace.run().stderr;
    let steps = Vec::from_iter(lines.lines().map(|it| serde_json::from_str::<Value>(it).unwrap()));
    assert_eq!(Vec::from_iter(steps.iter().map(|it| it["pointer"].clone())), [99, 99, 99, 0]);
    assert_eq!(steps[2]["output"], "1\n");
    trace.clone().args(["--watchpoint", "100"]).run().fails_with(2, &["end at 99"]);
    let watched = trace.args(["--format", "text", "--watchpoint", "99"]).run();
    watched.says(&["step 2 changed cell 99 from 0 to 1"]);
}

#[test]
fn a_combination_that_makes_no_sense_says_why() {
    for (flags, why) in [
        ("--edge wrap", "needs --tape"),
        ("--tape 5 --edge grow", "cannot grow"),
        ("--tape 0", "at least one cell"),
        ("-d brainfuck-x --tape 5", "a grid"),
        ("-d rainbow --cell 64", "no 64-bit cells"),
        ("-d extended-brainfuck --bang", "--bang cannot work"),
        ("--bang -i text", "second input"),
        ("--keys -i text", "no terminal"),
    ] {
        run("+!", flags).run().fails_with(2, &[why]);
    }
}

#[test]
fn the_input_after_a_bang_is_taken_byte_for_byte() {
    let scratch = Scratch::new();
    let long = format!("{}é]", "-".repeat(500));
    for input in [&b"echo [me!"[..], b"\xE9\x85\xFFx", long.as_bytes(), b""] {
        scratch.write(
            "p.b",
            [b"#!/bin/x\n[!] ", "><".repeat(40).as_bytes(), b",[.,]!", input].concat(),
        );
        scratch
            .brainprism(["p.b", "--bang"])
            .input("not this")
            .run()
            .succeeds_with(input)
            .says_nothing();
    }
}

#[test]
fn a_plugin_declares_rules_and_the_flags_win() {
    let scratch = Scratch::new();
    let declares = "-DON_SOURCE=host->rules(host->context, &(bp_rules){sizeof(bp_rules), 0, 0, BP_IO_DECIMAL, 0})";
    let library = faulty(scratch.folder(), "counting", &[declares]);
    let command = run("!", "-d faulty --plugin").arg(&library);
    command.on_every_engine().succeeds_with("0\n");
    command.args(["--io", "bytes"]).run().succeeds_with([0]);
}

#[test]
fn a_plugin_s_option_cannot_take_the_name_of_a_flag() {
    let scratch = Scratch::new();
    let library = faulty(scratch.folder(), "taped", &["-DOPTION=\"tape\""]);
    let finished = run(">", "--tape 1 --plugin").arg(&library).run();
    finished.fails_with(3, &["--tape of faulty", "its name is taken", "for cell 1"]);
}
