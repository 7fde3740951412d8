//! Ctrl-C, and a request to terminate.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;

use crate::canvas::{PPM, drawing};
use crate::common::{Invocation, Scratch, brainprism, engines, succeed};
use crate::endless::feed;
use crate::profile::report;
use crate::streams::{next_byte, outlasted};

/// Starts a program, and signals it once it has printed a byte. Its input is open until it ends.
fn interrupted(command: &Invocation, signal: i32) -> Child {
    let mut child = command.spawn();
    next_byte(&mut child);
    send(&child, signal);
    outlasted(child)
}

pub fn send(child: &Child, signal: i32) {
    // SAFETY: this only sends a signal, to a child that has not been waited for.
    unsafe { libc::kill(child.id() as i32, signal) };
}

#[test]
fn output_shows_while_the_program_runs_and_ctrl_c_ends_it() {
    // The program is computing, or waiting to read.
    for code in ["+.[]", "+.[>+[-]<]", "+.,"] {
        for flags in engines() {
            let command = brainprism(["-e", code]).args(flags);
            let finished = command.finish(interrupted(&command, libc::SIGINT));
            finished.fails_with(130, &["note: <code>:1:", ": interrupted"]);
        }
    }
    let command = brainprism(["-e", "+.[]", "--silent"]);
    command.finish(interrupted(&command, libc::SIGINT)).exits(130).says_nothing();
}

#[test]
fn a_request_to_terminate_ends_the_process_by_that_signal() {
    let mut child = interrupted(&brainprism(["-e", "+.[]"]), libc::SIGTERM);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGTERM));
}

#[test]
fn the_canvas_is_saved_when_ctrl_c_ends_the_run() {
    let scratch = drawing(".[]");
    let command = scratch.brainprism(["art.bfx", "-l", "-o", "art.ppm"]);
    command.finish(interrupted(&command, libc::SIGINT)).exits(130);
    assert_eq!(scratch.read("art.ppm"), PPM.as_bytes());
}

#[test]
fn the_canvas_is_saved_when_the_terminal_hangs_up() {
    let scratch = drawing(".[]");
    let mut child =
        interrupted(&scratch.brainprism(["art.bfx", "-l", "-o", "art.ppm"]), libc::SIGHUP);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGHUP));
    assert_eq!(scratch.read("art.ppm"), PPM.as_bytes());
}

#[test]
fn a_profile_is_written_when_ctrl_c_ends_the_run() {
    for mode in ["--format json", "--format json --exact"] {
        let command = brainprism(["profile", "-e", "+.[]"]).args(mode.split(' '));
        let finished = command.finish(interrupted(&command, libc::SIGINT));
        assert_eq!(report(finished.exits(130))["finished"], false);
    }
}

#[test]
fn ctrl_c_stops_the_line_and_not_the_session() {
    let command = brainprism(["repl"]);
    let mut child = command.spawn();
    child.stdin.as_mut().unwrap().write_all(b"+.[]\n+.\n").unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    send(&child, libc::SIGINT);
    command.finish(child).prints([2]).says(&["interrupted"]);
}

#[test]
fn a_reader_that_comes_back_after_ctrl_c_gets_all_that_was_printed() {
    for flags in engines() {
        let command = brainprism(["--cell", "32", "--dump", "-e", "+[.+]"]).args(flags);
        let mut child = command.spawn();
        next_byte(&mut child);
        std::thread::sleep(Duration::from_millis(100));
        send(&child, libc::SIGINT);
        std::thread::sleep(Duration::from_millis(300));
        let run = command.finish(child);
        let cell = run.exits(130).stderr.rsplit('[').next().unwrap().trim_end();
        let cell: usize = cell.trim_end_matches(']').parse().unwrap();
        // The cell has been printed, or is about to be; and the first byte was read above.
        assert!([cell, cell - 1].contains(&(run.stdout.len() + 1)), "{cell}: {}", run.stdout.len());
        assert!(run.stdout.iter().zip(2..).all(|(&byte, count)| byte == count as u8));
    }
}

#[test]
fn a_reader_that_never_comes_back_is_given_up_on() {
    let command = brainprism(["-e", "+[.]"]);
    command.finish(interrupted(&command, libc::SIGINT)).fails_with(130, &["interrupted"]);
}

#[test]
fn termination_ends_an_endless_read() {
    let mut child = brainprism(["--io", "decimal", "-e", ".,"]).spawn();
    feed(&mut child, vec![b' '; 4096], Duration::ZERO);
    next_byte(&mut child);
    send(&child, libc::SIGTERM);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(libc::SIGTERM));
    assert!(String::from_utf8_lossy(&output.stderr).contains("<code>:1:2: interrupted"));
}

#[test]
fn ctrl_c_ends_the_wait_for_a_pipe_s_reader() {
    let scratch = Scratch::new();
    succeed(std::process::Command::new("mkfifo").arg(scratch.path("pipe")));
    let command = scratch.brainprism(["profile", "-e", "+.[]", "--report", "pipe"]);
    let run = command.finish(interrupted(&command, libc::SIGINT));
    run.fails_with(1, &["interrupted", "cannot write pipe"]);
}

#[test]
fn the_last_steps_are_shown_before_termination() {
    let command = brainprism(["trace", "--last", "2", "-e", "+.[[>]+[<]>]"]);
    let output = interrupted(&command, libc::SIGTERM).wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(libc::SIGTERM));
    let errors = String::from_utf8_lossy(&output.stderr);
    let is_step = |line: &&str| line.contains(" 1:") && !line.contains("<code>");
    assert_eq!(errors.lines().filter(is_step).count(), 2, "{errors}");
}
