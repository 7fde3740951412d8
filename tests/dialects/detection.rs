//! Which dialect a file is read in.

use brainprism::{Layout, Options, Source};
use image::{Rgb, RgbImage};

use crate::braincopter;
use crate::support::pictures::{brainloller, colour, draw, jpeg, png};
use crate::support::{REGISTRY, assert_contains, convert, load, program, refusal, remarks};

#[test]
fn a_text_goes_by_its_extension_and_else_to_brainfuck() {
    for (name, dialect) in [
        ("a.b", "brainfuck"),
        ("a.bf", "brainfuck"),
        ("a.txt", "brainfuck"),
        ("a", "brainfuck"),
        ("a.ebf", "extended-brainfuck"),
        ("a.rbbf", "rainbow"),
        ("A.RBBF", "rainbow"),
        ("a.bfx", "brainfuck-x"),
    ] {
        let loaded = REGISTRY.load(&Source::from_text(name, "+.").unwrap(), &Options::default());
        assert_eq!(loaded.unwrap().dialect.name(), dialect, "{name}");
    }
}

#[test]
fn a_picture_goes_to_the_first_dialect_that_fits_and_only_brainloller_in_silence() {
    let pocket = convert(&program("+.", ""), "pocketfuck", &Layout::default()).unwrap();
    // Braincopter reads the stray bracket's colour as `+`, and the colour after it as `.`.
    let colours = [colour('['), [0, 0, 4]];
    let stray_or_hidden = RgbImage::from_fn(2, 1, |x, _| Rgb(colours[x as usize]));
    for (file, dialect) in [
        (pocket, "pocketfuck"),
        (brainloller(&["+."]), "brainloller"),
        (brainloller(&["+.", "$$"]), "brainloller"),
        (brainloller(&["+$."]), "extended-brainloller"),
        (png(draw(&["+."], braincopter::colour)), "braincopter"),
        (png(stray_or_hidden), "braincopter"),
        (brainloller(&["+-"]), "brainloller"),
    ] {
        let loaded = load(file, "").unwrap();
        assert_eq!(loaded.dialect.name(), dialect);
        match dialect {
            "brainloller" => assert_eq!(remarks(&loaded), ""),
            _ => assert_eq!(remarks(&loaded), format!("reading file as {dialect}\n")),
        }
    }
}

#[test]
fn a_dialect_that_is_named_outranks_the_marker() {
    let marked = convert(&program("+.", ""), "pocketfuck+", &Layout::default()).unwrap();
    assert_eq!(load(marked, "--dialect pocketfuck").unwrap().dialect.name(), "pocketfuck");
}

#[test]
fn a_picture_that_is_no_program_is_refused_with_the_dialects_that_could_read_it() {
    let white = png(RgbImage::from_pixel(9, 7, Rgb([255; 3])));
    let message = refusal(&white, "");
    for dialect in ["braincopter", "brainloller", "extended-brainloller", "pocketfuck+"] {
        assert_contains(&message, dialect);
    }
    assert_contains(&refusal(&white, "--dialect brainloller"), "no command on the path");
}

#[test]
fn a_few_commands_by_chance_are_refused() {
    assert_contains(&refusal(brainloller(&["  >   >  "]), ""), "mostly blank");
}

#[test]
fn a_lossy_picture_is_never_read_exactly() {
    let picture = jpeg(&draw(&["........"; 8], colour), 100);
    for flags in ["", "--dialect brainloller", "--dialect extended-brainloller"] {
        assert_contains(&refusal(&picture, flags), "--tolerance");
    }
}
