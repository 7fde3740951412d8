//! Three bits a command, in every bit of a picture.

use image::{DynamicImage, RgbImage, RgbaImage};

use crate::support::pictures::{jpeg, png};
use crate::support::{assert_contains, commands, finish, program, refusal};

const PLAIN: &str = "--dialect pocketfuck";
const PLUS: &str = "--dialect pocketfuck+";

fn rgb(width: u32, bytes: &[u8]) -> RgbImage {
    RgbImage::from_raw(width, bytes.len() as u32 / 3 / width, bytes.to_vec()).unwrap()
}

fn rgba(width: u32, bytes: &[u8]) -> Vec<u8> {
    png(RgbaImage::from_raw(width, bytes.len() as u32 / 4 / width, bytes.to_vec()).unwrap())
}

#[test]
fn each_three_bits_are_a_command_high_bit_first() {
    let [_, pixel @ ..] = 0o01234567_u32.to_be_bytes();
    assert_eq!(commands(&program(png(rgb(1, &pixel)), PLAIN)), "+-><,.[]");
}

#[test]
fn pixels_are_taken_in_reading_order() {
    let pixels = [0o10000000_u32, 0o20000000, 0o30000000, 0o50000000];
    let bytes: Vec<_> = pixels.iter().flat_map(|it| it.to_be_bytes().into_iter().skip(1)).collect();
    assert_eq!(commands(&program(png(rgb(2, &bytes)), PLAIN)), "-+++++++>+++++++<+++++++.+++++++");
}

#[test]
fn one_clear_pixel_is_a_cat_and_its_padding_takes_steps() {
    let cat = program(rgba(1, &[154, 206, 0, 0]), PLUS);
    assert_eq!(commands(&cat), ",[.,]+++++");
    let run = finish(&cat, b"ab");
    assert_eq!((run.output, run.steps), (b"ab".to_vec(), Some(2 + 2 * 3 + 5)));
}

#[test]
fn alpha_is_program_only_in_pocketfuck_plus() {
    let opaque = rgba(1, &[154, 206, 0, 255]);
    assert_eq!(commands(&program(&opaque, PLAIN)), ",[.,]+++");
    assert_contains(&refusal(&opaque, PLUS), "pixel 0,0: unmatched `]`");
}

#[test]
fn a_command_may_span_two_pixels_and_bits_left_over_are_dropped() {
    let picture = rgba(2, &[0, 0, 0, 0b10, 0b1000_0000, 0, 0, 0b1]);
    assert_eq!(commands(&program(picture, PLUS)), "++++++++++.++++++++++");
    assert_eq!(commands(&program(rgba(1, &[0, 0, 0, 0b11]), PLUS)), "++++++++++");
}

#[test]
fn a_place_is_the_pixel_that_holds_the_first_bit() {
    assert_contains(&refusal(rgba(2, &[0, 0, 0, 0b11, 0b1000_0000, 0, 0, 0]), PLUS), "pixel 0,0");
    assert_contains(&refusal(rgba(2, &[0, 0, 0, 0, 0b0111_0000, 0, 0, 0]), PLUS), "pixel 1,0");
}

#[test]
fn its_tape_has_no_wall() {
    let [_, pixel @ ..] = 0o03525000_u32.to_be_bytes();
    assert_eq!(finish(&program(png(rgb(1, &pixel)), PLAIN), b"").output, [0, 1]);
}

#[test]
fn a_picture_that_may_have_lost_bits_is_refused() {
    let cat = rgb(1, &[154, 206, 0]);
    let deep = png(DynamicImage::from(cat.clone()).into_rgba16());
    for (file, flags, cause) in [
        (jpeg(&cat, 100), PLAIN, "lossy"),
        (jpeg(&cat, 100), PLUS, "lossy"),
        (deep.clone(), PLAIN, "more than 8 bits"),
        (deep, PLUS, "more than 8 bits"),
        (png(cat), PLUS, "no alpha channel; try --dialect pocketfuck"),
    ] {
        assert_contains(&refusal(file, flags), cause);
    }
}
