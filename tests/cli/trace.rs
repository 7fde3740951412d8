//! `trace`.

use std::io::Read;

use serde_json::{Value, json};

use crate::common::{Invocation, Scratch, brainprism};

fn trace(code: &str, flags: &str) -> Invocation {
    brainprism(["trace", "-e", code]).args(flags.split_whitespace())
}

fn objects(code: &str, flags: &str) -> Vec<Value> {
    let finished = trace(code, flags).args(["--format", "jsonl"]).on_every_engine();
    finished.exits(0).stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_step_is_one_object_with_the_state_after_it() {
    trace("+\n<", "--format jsonl").on_every_engine().exits(0).says(&[concat!(
        r#"{"step":1,"at":{"line":1,"column":1},"command":"+","pointer":0,"cell":1}"#,
        "\n",
        r#"{"step":2,"at":{"line":2,"column":1},"command":"<","pointer":-1,"cell":0}"#,
        "\n",
    )]);
}

#[test]
fn each_dialect_shows_its_whole_state() {
    for (dialect, code, field, expected) in [
        ("brainfuck", "++.", "/output", json!(2)),
        ("extended-brainfuck", "++$", "/storage", json!(2)),
        ("brainfuck-x", "^^", "/row", json!(-2)),
        ("brainfuck-x", "**", "/plane", json!(2)),
        ("rainbow", "-{", "/carry", json!(1)),
        ("rainbow", "Rr>>+", "/pointers/red", json!({"pointer": 2, "cell": 1})),
        ("rainbow", "g*a#", "/slots/green", json!({"line": 1, "column": 2})),
    ] {
        let steps = objects(code, &format!("--dialect {dialect} --steps 5"));
        assert_eq!(steps.last().unwrap().pointer(field), Some(&expected), "{code}");
    }
    assert_eq!(objects("[@a+#]@a", "--dialect rainbow")[2]["depth"], 1);
}

#[test]
fn the_flags_say_which_steps_are_reported() {
    for (flags, expected) in [
        ("--from 11", &[11, 12, 13][..]),
        ("--from 2 --steps 2", &[2, 3]),
        ("--break 1:2 --steps 1", &[2]),
        ("--break 1:7 --from 8 --steps 1", &[12]),
        ("--break 1:8 --break 1:5 --steps 1", &[5]),
        ("--from 4 --watchpoint 1", &[4, 5]),
        ("--steps 0", &[]),
        ("--from 14", &[]),
    ] {
        let steps = Vec::from_iter(objects("++[>+<-]", flags).iter().map(|it| it["step"].clone()));
        assert_eq!(steps, expected, "{flags}");
    }
}

#[test]
fn a_far_step_is_reached_even_inside_a_loop_that_was_summarised() {
    let line = trace("-[>+<-]", "--cell 32 --from 5000000001 --steps 1 --format jsonl").run();
    line.exits(0)
        .says(&[r#""step":5000000001,"#, r#""command":"-","pointer":0,"cell":3294967295"#]);
}

#[test]
fn the_text_is_aligned_and_a_watchpoint_says_what_changed() {
    trace("+.<-+", "--watchpoint -1").on_every_engine().succeeds_with([1]).says(&[
        "   step  at   command  pointer  cell  tape\n",
        "      2  1:2  .              0     1     0    0    0 [  1]   0    0    0   prints '\\x01'\n",
        "      4  1:4  -             -1   255     0    0    0 [255]   1    0    0\n",
        "<code>:1:4: step 4 changed cell -1 from 0 to 255",
    ]);
}

#[test]
fn what_names_nothing_is_wrong_usage() {
    for (flags, phrase) in [
        ("--break 2:1", "the nearest is `-` at 2:4"),
        ("--break 9:9", "the nearest is `-` at 2:4"),
        ("--break 1,1", "give LINE:COLUMN"),
        ("--break here", "as in 3:14"),
        ("--watchpoint 1,2", "give one number"),
        ("--watchpoint 0,0,3 -d brainfuck-x", "planes are 0 to 2"),
    ] {
        trace("+.\n   -", flags).run().fails_with(2, &[phrase]).prints("");
    }
}

#[test]
fn a_breakpoint_in_a_picture_is_a_pixel() {
    let flags = ["--break", "11,0", "--steps", "1", "--format", "jsonl"];
    let finished = brainprism(["trace", "examples/hello.png"]).args(flags).run();
    finished.exits(0).says(&[r#"{"step":12,"at":{"x":11,"y":0,"facing":"east"},"command":"[""#]);
}

#[test]
fn a_limit_ends_the_trace_after_the_steps_that_were_taken() {
    let scratch = Scratch::new();
    let command = trace("+[]", "--max-steps 7 --report steps.jsonl").in_folder(scratch.folder());
    command.run().fails_with(4, &["--max-steps 7"]);
    let report = String::from_utf8(scratch.read("steps.jsonl")).unwrap();
    assert!(report.lines().last().unwrap().starts_with(r#"{"step":7,"#), "{report}");
}

#[test]
fn an_endless_trace_streams_until_its_reader_has_had_enough() {
    let mut child = trace("+[]", "").command().spawn().unwrap();
    child.stderr.take().unwrap().read_exact(&mut vec![0; 1 << 20]).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}
