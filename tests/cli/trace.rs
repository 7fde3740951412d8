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
    let mut child = trace("+[]", "").spawn();
    child.stderr.take().unwrap().read_exact(&mut vec![0; 1 << 20]).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_watchpoint_s_condition_is_met_at_the_same_step_with_a_trace_and_without() {
    for (watchpoint, note) in [
        ("1", "step 4 changed cell 1 from 0 to 1"),
        ("1=200", "step 401 changed cell 1 from 199 to 200"),
        ("1>200", "step 402 changed cell 1 from 200 to 201"),
        ("1>=2", "step 5 changed cell 1 from 1 to 2"),
        ("1<1", "step 514 changed cell 1 from 255 to 0"),
        ("1!=1", "step 5 changed cell 1 from 1 to 2"),
        ("0<=0", "no step changed cell 0 to such a value; it ended as 1"),
        ("2", "cell 2 stayed 0"),
    ] {
        for report in [
            "--format none",
            if cfg!(windows) { "--report nul" } else { "--report /dev/null" },
            "--format text",
            "--last 1",
        ] {
            let flags = format!("--watchpoint {watchpoint} --steps 600 {report}");
            trace("+[>+++<]", &flags).on_every_engine().exits(0).says(&[note]);
        }
    }
    for never in ["0<0", "0>255", "0=256"] {
        trace("+", &format!("--watchpoint {never}")).run().fails_with(2, &["never be met"]);
    }
    trace("+", "--watchpoint 0=x").run().fails_with(2, &["as in 7=65"]);
}

#[test]
fn a_watchpoint_with_no_trace_keeps_the_closed_forms_that_pass_its_cell_by() {
    trace("-[>+>+<<-]>>>+", "--cell 32 --watchpoint 3 --format none")
        .run()
        .exits(0)
        .says(&["step 34,359,738,366 changed cell 3 from 0 to 1"]);
}

#[test]
fn the_last_steps_are_reported_however_the_run_ends_and_the_output_comes_once() {
    for (code, flags, status, expected) in [
        (",.[-]", "", 0, [196, 197]),
        (",.[-]<", "--edge error", 3, [197, 197]),
        (",.[]", "--max-steps 5000", 4, [4999, 5000]),
    ] {
        let command = trace(code, &format!("--last 2 --format jsonl -q {flags}"));
        let finished = command.input("a").run();
        let lines = finished.exits(status).prints("a").stderr.lines();
        let steps = lines.filter_map(|it| serde_json::from_str::<Value>(it).ok()?["step"].as_u64());
        assert_eq!(Vec::from_iter(steps), Vec::from_iter(expected[0]..=expected[1]), "{code}");
    }
}

#[test]
#[cfg(unix)]
fn the_command_in_the_message_of_a_fault_or_a_limit_shows_the_steps_before_it() {
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_brainprism")).parent().unwrap();
    for (words, status, step, last) in [
        (&["-e", "-,[-]'\x1B$(x)<", "--edge", "error", "--stats"][..], 3, None, 81),
        (&["profile", "-e", ",[>+]", "--max-memory", "1K", "--format", "json"], 4, None, 3071),
        (&["-e", ",[]", "--max-steps", "70000", "--eof", "-1"], 4, Some(70000), 70000),
        (&["-d", "rainbow", "-e", ",[-]d", "--max-steps", "99"], 3, Some(81), 80),
    ] {
        let finished = brainprism(words).input("'\n").run();
        // Only a run that counts its steps knows where it stopped.
        let hint = step.map_or("--last 20".into(), |step| format!("stopped at step {step};"));
        finished.exits(status).says(&[&hint]);
        let command = finished.stderr.lines().last().unwrap().strip_prefix("help: ").unwrap();
        let mut shell = std::process::Command::new("/bin/bash");
        let traced = shell.args(["-c", command]).env("PATH", binary).output().unwrap();
        let traced = String::from_utf8(traced.stderr).unwrap();
        assert!(traced.contains(&format!(" {last}  1:")), "{command}\n{traced}");
    }
    let timed = brainprism(["-e", "+[]", "--timeout", "0.05"]).run();
    timed.exits(4).says(&["brainprism trace --eval '+[]' --timeout 0.05 --last 20"]);
}

#[test]
fn json_spells_out_every_control_character() {
    let line = "trace --format jsonl --report - --io utf8 --cells 27,127,155 -e .>.>.";
    let text = brainprism(line.split(' ')).run().exits(0).text();
    for code in ["001b", "007f", "009b"] {
        assert!(text.contains(&format!(r#""output":"\u{code}""#)), "{text}");
    }
}
