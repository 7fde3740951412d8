//! The three streams, and the failures that end a run from outside.

use std::io::{Read, Write};
use std::process::Child;

use crate::common::{brainprism, engines};

pub fn next_byte(child: &mut Child) -> u8 {
    let mut byte = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut byte).unwrap();
    byte[0]
}

/// Waits for a child to end by itself, with its input open and its output unread.
pub fn outlasted(mut child: Child) -> Child {
    let _input = child.stdin.take();
    child.wait().unwrap();
    child
}

#[test]
fn a_prompt_is_shown_before_the_program_waits() {
    for flags in engines() {
        let command = brainprism(["-e", "+.,.,."]).args(flags);
        let mut child = command.spawn();
        assert_eq!(next_byte(&mut child), 1);
        child.stdin.as_mut().unwrap().write_all(b"a").unwrap();
        assert_eq!(next_byte(&mut child), b'a');
        command.finish(child).succeeds_with([0]);
    }
}

#[test]
fn a_timeout_holds_while_a_stream_is_stuck() {
    for line in [&["-e", ","][..], &["-e", "+[.]"], &["-"]] {
        let command = brainprism(line).args(["--timeout", "0.1"]);
        let child = outlasted(command.spawn());
        command.finish(child).fails_with(4, &["--timeout 0.1"]);
    }
}

#[test]
fn output_that_no_reader_takes_in_time_is_said_to_be_lost() {
    let command = brainprism(["-e", "+[.]", "--timeout", "1"]);
    let run = command.finish(outlasted(command.spawn()));
    run.fails_with(4, &["nothing was reading the output, which lacks its last"]);
}

#[test]
fn a_closed_pipe_ends_any_command_quietly() {
    let runs = engines().map(|flags| brainprism(["-e", "+[.]"]).args(flags));
    let others = ["inspect --ops -e +", "convert -e + --to pocketfuck", "dialects", "--help"];
    for command in runs.chain(others.map(|line| brainprism(line.split(' ')))) {
        let (_, closed) = std::io::pipe().unwrap();
        command.finish(command.command().stdout(closed).spawn().unwrap()).exits(0).says_nothing();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let message = ["cannot write the output: no space left on device"];
    let full = |line: &str| brainprism(line.split(' ')).after_shell("exec >/dev/full");
    for line in ["-e +.", "-e +[.]", "-e +.[] -m 100"] {
        full(line).on_every_engine().fails_with(1, &message);
    }
    for line in ["convert -e + --to pocketfuck", "dialects", "completions bash"] {
        full(line).run().fails_with(1, &message);
    }
    let canvas = brainprism(["-d", "brainfuck-x", "-e", "+.", "-o", "/dev/full"]).run();
    canvas.fails_with(1, &["cannot write /dev/full: no space"]).prints([1]);
}

#[test]
fn much_data_passes_through_unchanged() {
    let data = Vec::from_iter((1..=255).cycle().take(300_000));
    for flags in [&[][..], &["--timeout", "600"]] {
        brainprism(["-e", ",[.,]"]).args(flags).input(&data).on_every_engine().succeeds_with(&data);
    }
}
