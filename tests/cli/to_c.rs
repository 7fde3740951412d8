//! `convert --to c`. The tests of the engines hold generated programs against it.

use std::env::consts::EXE_SUFFIX;
use std::fs;

use crate::common::{Invocation, Scratch, brainprism, c_compiler, repository, succeed};

/// Translates and compiles a program, and gives the command that runs it.
fn compiled(scratch: &Scratch, source: Invocation) -> Invocation {
    let (code, program) = (scratch.path("a.c"), scratch.path(&format!("a{EXE_SUFFIX}")));
    source.args(["--to", "c", "-o"]).arg(&code).run().succeeds_with("");
    let flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O1"];
    succeed(c_compiler().args(flags).arg(code).arg("-o").arg(&program));
    let nothing: [&str; 0] = [];
    scratch.brainprism(nothing).executable(program)
}

#[test]
fn each_example_prints_the_same_as_c() {
    let scratch = Scratch::new();
    let names = "hello.b hello.png squares.rbbf countdown.snusp digits.pb flips.boolf bits.ebf";
    for source in names.split(' ').map(|name| repository("examples").join(name)) {
        let input = fs::read(source.with_extension("in")).unwrap_or_default();
        let program = compiled(&scratch, brainprism(["convert"]).arg(&source)).input(input);
        program.run().succeeds_with(fs::read(source.with_extension("out")).unwrap());
    }
}

#[test]
fn the_machine_is_that_of_the_options() {
    let scratch = Scratch::new();
    let convert = |code, flags: &str| {
        compiled(&scratch, brainprism(["convert", "-e", code]).args(flags.split(' '))).run()
    };
    convert("-.>.,.", "--cell 16 --io decimal --cells 0,7 --eof keep")
        .succeeds_with("65535\n7\n7\n");
    convert(",[.,]!kept", "--bang").succeeds_with("kept");
    convert("+.><<", "--edge error").fails_with(3, &["1:5: the pointer left"]).prints("\x01");
    convert("+.[>+]", "--max-memory 1M").fails_with(4, &["memory limit"]).prints("\x01");
    brainprism(["convert", "-e", "+", "--to", "ook", "--cells", "16"])
        .run()
        .fails_with(2, &["--to c"]);
}

#[test]
fn a_long_or_deep_program_is_cut_into_functions() {
    let scratch = Scratch::new();
    let deep = format!(",{}{}", "[->+>,.".repeat(300), "[-]]<<".repeat(300));
    let long = ",[.>,]<[.[-]<]".repeat(400);
    for (code, flags) in [(&deep, "-O2"), (&deep, "--edge=stay"), (&long, "-O2")] {
        let (source, input) = (scratch.write("big.b", code), "ab\0c".repeat(9) + &"x".repeat(400));
        let expected = brainprism([flags]).arg(&source).input(&input).run();
        let program = compiled(&scratch, brainprism(["convert", flags]).arg(&source));
        program.input(&input).run().succeeds_with(&expected.exits(0).stdout);
        let text = String::from_utf8(scratch.read("a.c")).unwrap();
        assert!(flags != "-O2" || text.contains("part_9("));
    }
}

#[test]
#[cfg_attr(windows, ignore = "no file has such a name there")]
fn the_name_of_a_file_stays_text() {
    let (scratch, name) = (Scratch::new(), "a\"\\%s??=\n.b");
    scratch.write(name, "<");
    let program = compiled(&scratch, scratch.brainprism(["convert", name, "--edge", "error"]));
    program.run().fails_with(3, &["a\"\\%s??=\\n.b:1:1"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_loses_no_output() {
    use std::io::{Read, Write};
    use std::os::unix::process::ExitStatusExt;

    let scratch = Scratch::new();
    let program = compiled(&scratch, brainprism(["convert", "-e", ",[.,]"]));
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let mut child = program.spawn();
        let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        // The bytes are taken in one read, and the last two are left in the buffer after the first.
        input.write_all(b"a\nbc").unwrap();
        output.read_exact(&mut [0; 2]).unwrap();
        while !is_waiting(child.id()) {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        crate::interrupts::send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(std::io::read_to_string(output).unwrap(), "bc");
    }
}

/// Whether a process is asleep, as in a read.
#[cfg(target_os = "linux")]
fn is_waiting(process: u32) -> bool {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    stat.rsplit(") ").next().unwrap().starts_with('S')
}

#[test]
fn the_canvas_is_not_saved_under_the_name_of_another_format() {
    let scratch = Scratch::new();
    let program = compiled(&scratch, brainprism(["convert", "-d", "brainfuck-x", "-e", "+."]));
    program.clone().arg("art.PNG").run().fails_with(2, &[".ppm"]).prints("");
    program.arg("art.ppm").run().succeeds_with([1]);
    assert!(scratch.read("art.ppm").starts_with(b"P3 1 1") && !scratch.path("art.PNG").exists());
}
