//! No input, reader or amount of work keeps the process past `--timeout` or a request to terminate.
//!
//! Each of these commands would otherwise never end, so none needs a bound on its time.

use std::io::Write;
use std::process::Child;
use std::thread;
use std::time::Duration;

use crate::common::{brainprism, engines};
use crate::streams::outlasted;

/// Gives a child `piece` over and over, with a `pause` between, until it ends.
pub fn feed(child: &mut Child, piece: Vec<u8>, pause: Duration) {
    let mut input = child.stdin.take().unwrap();
    thread::spawn(move || {
        while input.write_all(&piece).is_ok() {
            thread::sleep(pause);
        }
    });
}

#[test]
fn a_number_that_never_ends_is_stopped() {
    for (flags, byte) in engines().zip([b' ', b'0'].into_iter().cycle()) {
        let command = brainprism(["--io", "decimal", "-e", ",", "--timeout", "0.1"]).args(flags);
        let mut child = command.spawn();
        feed(&mut child, vec![byte; 4096], Duration::ZERO);
        command.finish(child).fails_with(4, &["<code>:1:1", "--timeout 0.1"]);
    }
}

#[test]
fn a_line_that_never_ends_is_stopped() {
    let command = brainprism(["repl", "--timeout", "1"]);
    let mut child = command.spawn();
    feed(&mut child, vec![b'+'; 4096], Duration::ZERO);
    command.finish(child).fails_with(4, &["--timeout 1"]);
}

#[test]
fn input_that_trickles_in_is_stopped() {
    for flags in engines() {
        let command = brainprism(["-e", "+[,]", "--timeout", "0.1"]).args(flags);
        let mut child = command.spawn();
        feed(&mut child, vec![1], Duration::from_millis(30));
        command.finish(child).fails_with(4, &["<code>:1:", "--timeout 0.1"]);
    }
}

#[test]
fn the_last_steps_are_shown_when_the_time_is_up() {
    let line = ["trace", "--last", "3", "--format", "jsonl", "--report", "-", "--timeout", "0.5"];
    for code in ["+[[>]+[<]>]", "+[]"] {
        let run = brainprism(line).args(["-e", code]).run();
        let steps = Vec::from_iter(run.exits(4).text().lines().map(|line| {
            serde_json::from_str::<serde_json::Value>(line).unwrap()["step"].as_u64().unwrap()
        }));
        assert_eq!(steps, [steps[0], steps[0] + 1, steps[0] + 2]);
        run.says(&["--timeout 0.5", &format!("it stopped at step {};", steps[2])]);
    }
}

#[test]
fn the_last_steps_before_a_wait_are_shown() {
    let command = brainprism(["trace", "--last", "2", "--timeout", "0.5", "-e", "++>+,"]);
    let run = command.finish(outlasted(command.spawn()));
    run.fails_with(4, &["1:3", "1:4", "<code>:1:5: stopped at the limit of --timeout"]);
}

#[test]
fn loading_is_limited_in_every_command_that_runs() {
    for line in ["repl -", "inspect - --loop 1:1", "profile -", "trace -"] {
        let command = brainprism(line.split(' ')).args(["--timeout", "0.1"]);
        command.finish(outlasted(command.spawn())).fails_with(4, &["before the program could"]);
    }
}
