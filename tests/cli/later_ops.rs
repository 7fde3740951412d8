//! Starting cells, moves by a value, bits, numbers, faults and a dialect's own function.

use crate::common::{Invocation, Scratch, brainprism, c_library};

#[test]
fn each_does_what_the_header_says() {
    let scratch = Scratch::new();
    let library =
        c_library("tests/cli/fixtures/later.c", scratch.folder(), "later", &["-Wall", "-Werror"]);
    let run = |code, input| {
        let command = brainprism(["-d", "later", "-e", code, "-i", input]);
        command.arg("--plugin").arg(&library).on_every_engine()
    };
    for (code, input, output) in [
        ("nrntn", "", &b"2740"[..]),
        ("rrpn lpn", "", b"90"),
        ("rlpn", "", b"251"),
        ("NnNn", " 12\n300", b"1244"),
        ("BbBbBb", "\x7F", b"\x60"),
        ("enen", "", b"412"),
    ] {
        run(code, input).succeeds_with(output).says_nothing();
    }
    run("tenen", "").fails_with(3, &["1:4: the total is too large"]).prints("80");
    run("nfn", "").fails_with(3, &["1:2: the dialect \\u{1b} sulks"]).prints("2");
    assert!(brainprism(["dialects", "--plugin"]).arg(&library).run().text().contains("later 3.0"));
    brainprism(["plugin", "check"]).arg(&library).run().exits(0);
}

/// A program in that dialect, whose `H` never comes back and whose `A` aborts.
fn in_later(scratch: &Scratch, code: &str) -> Invocation {
    let library = c_library("tests/cli/fixtures/later.c", scratch.folder(), "later", &[]);
    brainprism(["-d", "later", "-e", code, "--plugin"]).arg(library)
}

#[test]
fn a_function_that_hangs_does_not_outlast_the_timeout() {
    let scratch = Scratch::new();
    let run = in_later(&scratch, "H").args(["--timeout", "0.9"]).run();
    run.fails_with(4, &["--timeout 0.9"]);
}

#[test]
#[cfg(unix)]
fn a_function_that_hangs_does_not_outlast_a_signal() {
    use std::os::unix::process::ExitStatusExt;

    let scratch = Scratch::new();
    let command = in_later(&scratch, "nNH");
    for (signal, ending) in [(libc::SIGTERM, (None, Some(15))), (libc::SIGINT, (Some(130), None))] {
        let mut child = command.spawn();
        std::io::Write::write_all(child.stdin.as_mut().unwrap(), b"1 ").unwrap();
        crate::streams::next_byte(&mut child);
        let status = loop {
            std::thread::sleep(std::time::Duration::from_millis(300));
            match child.try_wait().unwrap() {
                Some(status) => break status,
                None => crate::interrupts::send(&child, signal),
            }
        };
        assert_eq!((status.code(), status.signal()), ending);
    }
}

#[test]
fn an_abort_is_the_plugin_s_fault_though_memory_was_short_before() {
    let scratch = Scratch::new();
    if crate::common::can_cap_memory() {
        let run = in_later(&scratch, "A").after_shell("ulimit -v 524288").run();
        run.fails_with(1, &["the dialect's own function crashed: it aborted"]);
    }
}

/// The function adds to a total of its own, so a second call would give another result.
#[test]
fn going_back_does_not_call_the_function_again() {
    let scratch = Scratch::new();
    let library = c_library("tests/cli/fixtures/later.c", scratch.folder(), "later", &[]);
    let tool = |name| brainprism([name, "-d", "later", "-e", "enen", "--plugin"]).arg(&library);
    let script = "goto 3\ngoto 0\ngoto 1\nprint 0\ncontinue\nprint 0\n";
    tool("debug").input(script).run().succeeds_with("412").says(&["cell 0 = 4\n", "cell 0 = 12\n"]);
    let traced = tool("trace").args(["--last", "2", "--format", "jsonl"]).run();
    traced.succeeds_with("412").says(&[r#""command":"e","pointer":0,"cell":12"#]);
}
