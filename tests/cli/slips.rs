//! A command or a flag that was guessed, misspelt or misplaced.

use crate::common::Scratch;

#[test]
fn the_message_is_about_the_word_that_is_wrong() {
    let scratch = Scratch::new();
    scratch.write("x.b", "+");
    scratch.write("lint/notes", "");
    for (line, status, phrases) in [
        ("fmt x.b", 2, &["`fmt` is neither a command nor a file", "--simplify"][..]),
        ("to-c x.b -o x.c", 2, &["`to-c` is neither", "the commands are run, profile"]),
        ("lint x.b", 2, &["`lint` is not a command"]),
        ("porfile x.b", 2, &["did you mean `brainprism profile`?"]),
        ("version", 1, &["--version"]),
        ("missing --cell 16", 1, &["`missing` is neither a command nor a file"]),
        ("--cell 16 profile x.b", 2, &["a command comes first, as in 'brainprism profile"]),
        ("x.b --exact", 2, &["'--exact' is an option of 'profile', and not of 'run'"]),
        ("x.b --width 4", 2, &["'--width' is an option of 'convert'"]),
        ("x.b --timout 4", 2, &["a similar argument exists: '--timeout'"]),
        ("x.b --memory 4", 2, &["a similar argument exists: '--max-memory'"]),
    ] {
        scratch.brainprism(line.split(' ')).run().fails_with(status, phrases);
    }
}

#[test]
fn a_flag_that_is_like_none_gets_no_suggestion() {
    let run = Scratch::new().brainprism(["-e", "+", "--scope", "4"]).run();
    assert!(!run.fails_with(2, &["'--scope'"]).stderr.contains("tip:"), "{run:?}");
}
