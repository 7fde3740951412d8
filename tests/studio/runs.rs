//! Running, stepping and the limits on a run.

use serde_json::{Value, json};

use crate::common::Scratch;
use crate::server::{Server, numbers, steps, text};

fn brainfuck(source: &str) -> Value {
    text("brainfuck", source)
}

#[test]
fn going_back_to_a_step_shows_all_that_was_shown_there() {
    let server = Server::new();
    for name in ["hello.png", "squares.rbbf", "prism.bfx", "bits.ebf"] {
        let session = server.start(&server.example(name), "ab", &[]);
        let forwards = Vec::from_iter((0..150).map(|step| session.go(step, Some(step + 1))));
        for step in (1..=150).rev().step_by(7) {
            assert_eq!(steps(&forwards[step as usize - 1]), step, "{name}");
            assert_eq!(session.go(step, Some(step)), forwards[step as usize - 1], "{name}");
        }
    }
}

#[test]
fn a_run_stops_before_a_breakpoint_each_time_round() {
    let server = Server::new();
    let session = server.start(&brainfuck("++[>+++<-]>."), "", &[5]);
    let mut at = 0;
    for (status, step, cells) in [
        ("breakpoint", 5, [2, 1, 0, 0]),
        ("breakpoint", 12, [1, 4, 0, 0]),
        ("finished", 19, [0, 6, 0, 0]),
    ] {
        let snapshot = session.go(at, None);
        at = steps(&snapshot);
        assert_eq!((&snapshot["status"], at), (&json!(status), step));
        assert_eq!(snapshot["tape"]["cells"], json!(cells));
    }
}

/// The slices end wherever the clock says, in compiled code too, and that must change nothing.
#[test]
fn a_run_in_slices_ends_as_one_in_a_single_piece() {
    let scratch = Scratch::new();
    let cases = [
        ("jit", "julia.b", 4_000_000_000_u64),
        ("jit", "sandpile.bfx", 1_000_000_000),
        ("jit", "power.rbbf", 500_000_000),
        ("interp", "e.b", 200_000_000),
    ];
    for (engine, name, step) in cases {
        let server = Server::with(["--engine", engine, "--timeout", "3600"]);
        let document = server.example(name);
        let snapshot = server.start(&document, "", &[]).go(0, Some(step + 1));
        scratch.write(name, document["text"].as_str().unwrap());
        let from = (step + 1).to_string();
        let trace = ["trace", name, "--format", "jsonl", "--steps", "1", "--report", "trace"];
        let whole = scratch.brainprism(trace).args(["--from", &from]).run();
        whole.succeeds_with(numbers::<u8>(&snapshot["output"]));
        let traced: Value = serde_json::from_slice(&scratch.read("trace")).unwrap();
        assert_eq!(traced["step"], steps(&snapshot), "{name}");
        let pointers = snapshot["pointers"].as_array().unwrap();
        let is_traced = |it: &Value| it["x"] == traced["pointer"] && it["cell"] == traced["cell"];
        assert!(pointers.iter().any(is_traced), "{name}: {traced} but {pointers:?}");
    }
}

#[test]
fn an_endless_or_flooding_program_comes_back_after_each_slice() {
    let server = Server::new();
    for source in ["+[]", "+[.]"] {
        let session = server.start(&brainfuck(source), "", &[]);
        let mut snapshot = session.slice(json!({ "from": "0" }));
        while steps(&snapshot) < 1_000_000 {
            snapshot = session.slice(json!({ "from": snapshot["steps"] }));
        }
        assert_eq!(snapshot["status"], "running");
        let (kept, written) = match source.contains('.') {
            true => (64 << 10, (steps(&snapshot) - 1) / 2),
            false => (0, 0),
        };
        assert_eq!(numbers::<u8>(&snapshot["output"]), vec![1; kept]);
        assert_eq!(snapshot["written"], written);
    }
}

#[test]
fn limits_and_faults_end_a_run_with_the_message_of_the_command_line() {
    let cases = [
        (["--timeout", "0.2"], brainfuck("+[]"), "overdue", "the limit of --timeout 0.2"),
        (["--max-memory", "1M"], brainfuck("+[>+]"), "fault", "the limit of --max-memory 1M"),
        (["-O", "2"], text("rainbow", "+-d"), "fault", "test:1:3: division by zero"),
    ];
    for (flags, document, status, phrase) in cases {
        let snapshot = Server::with(flags).start(&document, "", &[]).go(0, None);
        assert_eq!(snapshot["status"], status);
        assert!(snapshot["message"]["report"].as_str().unwrap().contains(phrase), "{snapshot}");
    }
}

#[test]
fn the_session_that_has_been_idle_longest_makes_room() {
    let server = Server::new();
    let start = || server.start(&brainfuck("+"), "", &[]);
    let [busy, idle, ..] = [(); 4].map(|()| start());
    busy.go(0, Some(0));
    start();
    assert_eq!(busy.go(0, None)["status"], "finished");
    server.expect(410, "advance", &json!({ "session": idle.number, "from": "0" }));
}

#[test]
fn the_page_chooses_the_width_of_cells_and_the_end_of_input() {
    let server = Server::new();
    let job = json!({ "document": brainfuck(",>,"), "input": "A", "cell": "16", "eof": "max" });
    let session = &server.ask("start", &json!({ "job": job }))["session"];
    let goal = json!({ "session": session, "from": "0", "window": { "first": 0, "count": 2, "follows": false } });
    assert_eq!(server.ask("advance", &goal)["tape"]["cells"], json!([65, 65535]));
}

#[test]
fn heat_counts_the_steps_of_each_command_so_far() {
    let server = Server::new();
    for (steps, weights) in [("10", [1, 1, 1, 1, 3, 3]), ("7", [1, 1, 1, 1, 2, 1])] {
        let order = json!({ "job": { "document": brainfuck("+++[-]") }, "steps": steps });
        let expected = (0..).zip(weights).map(|pair| <[u8; 2]>::from(pair).map(f64::from));
        let heat = server.ask("heat", &order);
        assert_eq!(numbers::<[f64; 2]>(&heat["weights"]), Vec::from_iter(expected));
    }
}

#[test]
fn a_job_chooses_its_machine_over_its_first_line() {
    let server = Server::with(["--tape", "9"]);
    let carrying = |code| brainfuck(&format!("#!brainprism --tape 3\n{code}"));
    let end = |job: Value| server.start_job(&job, &[]).go(0, None);
    let fault = end(json!({ "document": carrying("+>>>") }));
    assert_eq!((&fault["status"], &fault["tape"]["cells"]), (&json!("fault"), &json!([1, 0, 0])));
    let ring =
        end(json!({ "document": carrying("<-"), "tape": "2", "edge": "wrap", "cell": "64" }));
    assert_eq!(ring["tape"]["cells"], json!([0, u64::MAX.to_string()]));
    assert_eq!(end(json!({ "document": brainfuck("<"), "tape": "" }))["status"], "finished");

    let job = json!({ "document": brainfuck(""), "tape": "3", "edge": "grow" });
    let refusal = server.expect(422, "start", &json!({ "job": job }));
    assert!(refusal.to_string().contains("cannot grow"), "{refusal}");
}

#[test]
fn the_input_after_a_bang_is_the_input_of_a_run() {
    let (server, mut document) = (Server::new(), brainfuck(",>,!AB"));
    document["options"] = json!({ "bang": "" });
    assert_eq!(
        server.start(&document, "", &[]).go(0, None)["tape"]["cells"],
        json!([65, 66, 0, 0])
    );
}

#[test]
fn a_read_waits_for_the_terminal_and_takes_its_step_only_then() {
    let server = Server::new();
    for (dialect, source, io, typed, steps, shown) in [
        ("brainfuck", "+,.,.,.", "", &["a", ""][..], 5, &b"aa\0"[..]),
        ("brainfuck", "+,.,.", "decimal", &["1", "2 3"], 3, b"12 312\n"),
        ("brainfuck", "-[>-[-]<-],[.,]", "", &["ab"], 131_588, b"abab"),
        ("boolfuck", ",;,;,;,;,;,;,;,;,", "", &["A"], 16, b"AA"),
    ] {
        let job = json!({ "document": text(dialect, source), "asks": true, "io": io });
        let (session, mut snapshot) = (server.start_job(&job, &[]), json!({ "steps": "0" }));
        for count in 0..=typed.len() {
            snapshot["status"] = "running".into();
            while snapshot["status"] == "running" {
                snapshot =
                    session.slice(json!({ "from": snapshot["steps"], "typed": typed[..count] }));
            }
            assert_eq!(
                (&snapshot["status"], &snapshot["taken"]),
                (&json!("waiting"), &json!(count))
            );
        }
        assert_eq!(
            (self::steps(&snapshot), numbers::<u8>(&snapshot["output"])),
            (steps, shown.into()),
            "{source}"
        );
    }
}
