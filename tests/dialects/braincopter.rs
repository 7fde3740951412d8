//! Brainloller's walk, with a colour modulo 11 for the command.

use brainprism::{Layout, Source};
use image::{Rgb, RgbImage};

use crate::support::pictures::{PLAIN, draw, jpeg, photograph, pixels, png};
use crate::support::programs::GREETING;
use crate::support::{assert_contains, commands, convert, finish, program, refusal};

/// A colour whose number leaves the remainder that `command` has.
pub fn colour(command: char) -> [u8; 3] {
    let number = 11 * 900_001 + PLAIN.find(command).unwrap() as u32;
    let [_, colour @ ..] = number.to_be_bytes();
    colour
}

fn hide(code: &str, cover: &RgbImage) -> Result<Vec<u8>, brainprism::Error> {
    let cover = Source::from_bytes("cover", png(cover.clone())).unwrap();
    let mut layout = Layout::default();
    layout.cover = Some(&cover);
    convert(&program(code, ""), "braincopter", &layout)
}

#[test]
fn the_remainder_picks_a_command_a_turn_or_nothing() {
    let picture = png(draw(&["><+- .,R", "L    ][R", "+"], colour));
    assert_eq!(commands(&program(picture, "")), "><+-.,[]+");
}

#[test]
fn red_is_the_high_byte_and_blue_the_low() {
    // 65536 and 256 leave 9 and 3, so these leave 18 - 11, 3, 4 and 9 + 3 + 1 - 11.
    let colours = [[0, 0, 6], [2, 0, 0], [0, 1, 0], [0, 0, 4], [1, 1, 1]];
    let picture = RgbImage::from_fn(5, 1, |x, _| Rgb(colours[x as usize]));
    assert_eq!(commands(&program(png(picture), "--dialect braincopter")), "[]-.+");
}

#[test]
fn its_tape_has_the_wall() {
    assert_eq!(finish(&program(png(draw(&["+<."], colour)), ""), b"").output, [1]);
}

#[test]
fn a_lossy_picture_is_refused() {
    let picture = jpeg(&draw(&["+."], colour), 100);
    assert_contains(&refusal(picture, "--dialect braincopter"), "lossy");
}

#[test]
fn hiding_a_program_moves_no_channel_by_more_than_two() {
    let flat = |level| RgbImage::from_pixel(20, 20, Rgb([level; 3]));
    for cover in [photograph(40, 30, 1), photograph(3, 90, 2), flat(0), flat(255), flat(128)] {
        let hidden = pixels(&hide(GREETING, &cover).unwrap()).into_rgb8();
        assert_eq!(hidden.dimensions(), cover.dimensions());
        let furthest = hidden.iter().zip(cover.iter()).map(|(new, old)| new.abs_diff(*old)).max();
        assert!(furthest <= Some(2), "{furthest:?}");
        assert_eq!(commands(&program(png(hidden), "")), GREETING);
    }
}

#[test]
fn a_cover_that_is_too_small_is_refused_with_a_size_that_will_do() {
    let error = hide(GREETING, &photograph(4, 4, 1)).unwrap_err();
    assert_contains(&error.message.help[0], "10×9");
    let hidden = hide(GREETING, &photograph(10, 9, 1)).unwrap();
    assert_eq!(commands(&program(hidden, "")), GREETING);
}
