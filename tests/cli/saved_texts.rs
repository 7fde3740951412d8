//! A text gives the same result however it was saved, or a message that names the cause.

use crate::common::{Finished, Scratch};

/// In UTF-16, `Ы` and `м` each hold the byte of a command.
const PROGRAM: &str = "Ым café\n++[>+++<-]\nмы 😀 >.\n";

fn run(name: &str, file: &[u8]) -> Finished {
    let scratch = Scratch::new();
    scratch.write(name, file);
    scratch.brainprism([name]).run()
}

/// A text in each encoding, and with each kind of line end.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let narrow = |it| u8::try_from(it).unwrap_or(0xDB);
    vec![
        ("plain", text.into()),
        ("marked", marked.clone().into()),
        ("utf-16-little", utf16(&marked, u16::to_le_bytes)),
        ("utf-16-big", utf16(&marked, u16::to_be_bytes)),
        ("code-page", text.chars().map(narrow).collect()),
        ("windows", text.replace('\n', "\r\n").into()),
        ("old-mac", text.replace('\n', "\r").into()),
        ("unended", text.trim_end().into()),
    ]
}

#[test]
fn every_form_runs_alike() {
    for text in [PROGRAM.into(), format!("#!/usr/bin/env -S brainprism --cell=8 [.\n{PROGRAM}")] {
        for (name, file) in forms(&text) {
            run(name, &file).succeeds_with([6]).says_nothing();
        }
    }
}

#[test]
fn every_form_has_the_same_lines_and_columns() {
    for (name, file) in forms("#!brainprism\nЫм\n\ncafé мы ]\n") {
        run(name, &file).fails_with(1, &[&format!("{name}:4:9: ")]);
    }
}

#[test]
fn long_runs_keep_their_length_and_their_columns_in_every_form() {
    let text = format!("#!{0}\né {0}.мы{1}\n{1}é{0}.{1}", "+".repeat(70), " ".repeat(90));
    for (name, file) in forms(&text) {
        run(name, &file).succeeds_with([70, 140]);
    }
    for (name, file) in forms(&format!("{text}]")) {
        run(name, &file).fails_with(1, &[&format!("{name}:3:253: "), "…      "]);
    }
}

#[test]
fn an_extension_picks_the_dialect_in_either_case_and_any_other_is_brainfuck() {
    for (name, output) in [("a.ebf", 2), ("A.EBF", 2), ("a b.c.Ebf", 2), ("a.txt", 1), ("ebf", 1)] {
        run(name, b"+ { .").succeeds_with([output]).says_nothing();
    }
}

#[test]
fn a_stray_zero_byte_is_a_comment() {
    run("p.b", b"+ \0 .\0\0\0").succeeds_with([1]).says_nothing();
}

#[test]
fn a_text_may_begin_like_a_picture() {
    for start in ["BM", "GIF89a", "qoif", "P1 is the first pointer", "P6\n", "RIFF or WEBP"] {
        run("program", format!("{start} +.").as_bytes()).succeeds_with([1]);
    }
}

#[test]
fn a_file_that_cannot_be_read_as_it_was_meant_names_the_cause() {
    for (file, status, cause) in [
        (&b"\xFF\xFE+\0."[..], 1, "cut short"),
        (b"{\\rtf1\\ansi +.}", 1, "rich text"),
        (b"PK\x03\x04+.", 1, "ZIP archive"),
        (b"\x1F\x8B\x08\0+.", 1, "gzip"),
        (b"\xFD7zXZ\0+.", 1, "xz"),
        (b"BZh91AY&SY+.", 1, "bzip2"),
        (b"\x1B[32m+.\x1B[0m", 1, "terminal escape codes"),
        (b"%PDF-1.7 +.", 1, "PDF"),
        (b"+\0.\0", 1, "UTF-16 with no"),
        (b"\0+\0.", 1, "UTF-16 with no"),
        (b"\xFF\xFE\0\0+\0\0\0.\0\0\0", 1, "UTF-32"),
        (b"\x83\x81\x81[\x83\x8B +.", 1, "Shift JIS"),
    ] {
        run("program.b", file).exits(status).says(&["program.b", cause]);
    }
}
