//! `debug`, from a script and at a terminal.

use crate::common::{Finished, Scratch, brainprism, engines, repository};

fn debug(code: &str, flags: &[&str], script: &str) -> Finished {
    brainprism(["debug", "-e", code]).args(flags).input(script.replace("; ", "\n")).run()
}

/// Each stop's step and place, as in `3 1:4`, but for the one at the start.
fn stops(finished: &Finished) -> Vec<String> {
    let titles = finished.stderr.lines().filter_map(|line| line.strip_prefix("step ")).skip(1);
    let stop = |title: &str| {
        let (step, rest) = title.split_once(", ").unwrap();
        format!("{step} {}", rest.split_once(" at ").map_or(rest, |it| it.1))
    };
    titles.map(stop).collect()
}

#[test]
fn each_motion_stops_where_gdb_would() {
    const CODE: &str = "++\n[>+++\n[>+<-]<-]\n>>.";
    for (script, expected) in [
        ("step; step 3; reverse-step; rs 9", &["1 1:2", "4 2:3", "3 2:2", "0 1:1"][..]),
        ("goto 2; next; next", &["2 2:1", "49 4:1", "50 4:2"]),
        ("goto 9; finish; finish; finish", &["9 3:3", "23 3:7", "49 4:1", "52 finished"]),
        ("break 3; c; c; c; rc; rc", &["7 3:1", "30 3:1", "52 finished", "30 3:1", "7 3:1"]),
        ("break 3:5 if 2 >= 5; c; delete 1; c", &["39 3:5", "52 finished"]),
        ("c; watch 0; rc; rc; c", &["52 finished", "47 3:8", "24 3:8", "25 3:9"]),
        ("goto 1,000; rc", &["52 finished", "0 1:1"]),
    ] {
        for flags in engines() {
            assert_eq!(stops(debug(CODE, &flags, script).exits(0)), expected, "{script} {flags:?}");
        }
    }
}

#[test]
fn steps_that_are_taken_again_neither_read_nor_print() {
    let finished = debug(",.,.,.", &["-i", "abc"], "goto 4; goto 0; c; goto 3; print 0; c");
    finished.exits(0).prints("abc").says(&["cell 0 = 98 'b'"]);
}

#[test]
fn a_fault_stops_before_its_command_with_the_past_still_open() {
    let finished = debug("++[>+<-]<.", &["--edge", "error"], "c; c; watch 0; rc; p 0..2; bt");
    assert_eq!(stops(&finished), ["13 1:9", "13 1:9", "11 1:7"]);
    finished.says(&[
        "1:9: the pointer left the tape",
        "changes cell 0 from 1 to 0",
        "cells 0 to 2: [1] 2 0",
        "in the loop `[` at 1:3",
    ]);
}

#[test]
fn a_step_that_is_billions_in_is_gone_back_from() {
    let script = "c; rs; watch 1; rc; print 1";
    let finished = debug("-[>+<-]>>+", &["--cell", "32"], script);
    let end = 2 + 5 * u64::from(u32::MAX) + 3;
    let places = [(end, "finished"), (end - 1, "1:10"), (end - 7, "1:4")];
    assert_eq!(stops(&finished), places.map(|(step, place)| format!("{step} {place}")));
    finished.says(&["cell 1 = 4294967294"]);
}

#[test]
fn the_time_limit_ends_one_motion_and_the_way_back_is_exact() {
    let finished = debug("+[]", &["--timeout", "0.2"], "c; c; rs");
    let step = |stop: &String| stop.split(' ').next().unwrap().parse::<u64>().unwrap();
    let steps = Vec::from_iter(stops(&finished).iter().map(step));
    assert!(steps[0] < steps[1] && steps[2] + 1 == steps[1], "{steps:?}");
}

#[test]
fn a_hash_a_section_and_a_pixel_are_places() {
    assert_eq!(stops(&debug("++#[-#]", &[], "c; c; c")), ["2 1:4", "4 1:7", "6 1:7"]);
    let headed = debug("# a\n++\n# b\n+\n# c\n+", &["--sections", r"^# (\w)"], "break c; c");
    assert_eq!(stops(&headed), ["3 6:1, in c"]);
    let picture = brainprism(["debug"]).arg(repository("examples/hello.png"));
    let finished = picture.input("break 3,0\nc\nc\nrc\n").run();
    assert_eq!(stops(finished.prints("Hello, world!\n")), ["3 3,0", "597 finished", "3 3,0"]);
}

#[test]
fn a_line_of_the_source_is_a_place() {
    let scratch = Scratch::new();
    scratch.write("p.b", "++\n>+\n");
    scratch.write("p.b.map", r#"{"version":3,"sources":["p.c"],"mappings":"AAAA;AAIA"}"#);
    let finished = scratch.brainprism(["debug", "p.b"]).input("break p.c:5\nc\n").run();
    assert_eq!(stops(finished.exits(0)), ["2 2:1, from p.c:5"]);
}

#[test]
fn a_bad_command_is_named_and_the_session_goes_on() {
    for (line, phrase) in [
        ("jump 3", "there is no command `jump`"),
        ("step twice", "`step` takes a number"),
        ("break 9", "line 9 has no command"),
        ("break main", "no section or source line is called `main`"),
        ("delete 4", "nothing has the number 4"),
        ("print 5..1", "give the lower cell first"),
    ] {
        let finished = debug("+.", &[], &format!("{line}; c"));
        finished.fails_with(2, &[phrase]).prints("\x01");
    }
}

#[test]
#[cfg(unix)]
fn at_a_terminal_enter_repeats_and_ctrl_c_gives_the_prompt_back() {
    use std::io::{BufRead, BufReader, Read, Write};

    let [mut keyboard, terminal] = crate::terminal::open();
    let mut command = brainprism(["debug", "-e", "+++.[]"]).env("TERM", "xterm").command();
    command.stdin(terminal.try_clone().unwrap()).stdout(terminal);
    // SAFETY: leaving the session is safe between fork and exec. It keeps the test's own terminal out.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, || Ok(_ = libc::setsid()))
    };
    let mut child = command.spawn().unwrap();
    let mut screen = BufReader::new(keyboard.try_clone().unwrap());
    let mut wait_for = |end: &[u8]| {
        let mut shown = Vec::new();
        while !shown.ends_with(end) {
            assert!(screen.read_until(end[end.len() - 1], &mut shown).unwrap() > 0);
        }
    };
    for keys in ["step\r", "\r", "continue\r", "print 0\r", "goto 1\r", "\x04"] {
        // The editor asks for bracketed pasting once it is ready for a line.
        wait_for(b"?2004h");
        keyboard.write_all(keys.as_bytes()).unwrap();
        if keys == "continue\r" {
            wait_for(b"\x03");
            crate::interrupts::send(&child, libc::SIGINT);
        }
    }
    let mut said = String::new();
    child.stderr.take().unwrap().read_to_string(&mut said).unwrap();
    assert!(child.wait().unwrap().success(), "{said}");
    let mut rest = said.as_str();
    for phrase in ["step 1,", "step 2,", "interrupted", "cell 0 = 3", "step 1,"] {
        rest = rest.split_once(phrase).unwrap_or_else(|| panic!("{phrase}: {said}")).1;
    }
}
