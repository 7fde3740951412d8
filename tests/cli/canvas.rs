//! The canvas of a grid dialect, as a file.

use crate::common::Scratch;

/// Two columns and two rows, of which the last cell is never visited.
const DRAWING: &str = "r+g++b+++>r-<vb+";
pub const PPM: &str = "P3 2 2 255\n001 002 003\n255 000 000\n000 000 001\n000 000 000\n";

pub fn drawing(after: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("art.bfx", format!("{DRAWING}{after}"));
    scratch
}

#[test]
fn the_ppm_is_exact_to_the_byte() {
    let scratch = drawing("");
    let command = scratch.brainprism(["art.bfx", "-l", "-o", "art.ppm"]);
    command.on_every_engine().succeeds_with("").says_nothing();
    assert_eq!(scratch.read("art.ppm"), PPM.as_bytes());
}

#[test]
fn a_png_has_the_same_pixels() {
    let scratch = drawing("");
    scratch.brainprism(["art.bfx", "--colorletters", "--output", "art.PNG"]).run().exits(0);
    let picture = image::load_from_memory(&scratch.read("art.PNG")).unwrap().into_rgb8();
    assert_eq!(picture.dimensions(), (2, 2));
    assert_eq!(picture.into_raw(), [1, 2, 3, 255, 0, 0, 0, 0, 1, 0, 0, 0]);
}

#[test]
fn the_canvas_is_saved_when_a_limit_ends_the_run() {
    for limit in [["--maxcycles", "1000"], ["--timeout", "0.05"]] {
        let scratch = drawing("[]");
        scratch.brainprism(["art.bfx", "-l", "-o", "art.ppm"]).args(limit).run().exits(4);
        assert_eq!(scratch.read("art.ppm"), PPM.as_bytes());
    }
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_run() {
    let scratch = drawing(".");
    let command = scratch.brainprism(["art.bfx", "-l", "-o", "gone/art.ppm"]);
    command.run().fails_with(1, &["cannot write gone/art.ppm"]).prints("");
}
