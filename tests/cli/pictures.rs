//! A Brainloller picture to save in many ways.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb, RgbImage};

/// Prints 6 and 7. `R` turns clockwise and `L` the other way.
const ROWS: [&str; 4] = ["++[>+R", "L-<++R", "]     ", "L>.+.+"];
pub const OUTPUT: [u8; 2] = [6, 7];

pub fn colour(command: char) -> [u8; 3] {
    match command {
        '>' => [255, 0, 0],
        '<' => [128, 0, 0],
        '+' => [0, 255, 0],
        '-' => [0, 128, 0],
        '.' => [0, 0, 255],
        '[' => [255, 255, 0],
        ']' => [128, 128, 0],
        'R' => [0, 255, 255],
        'L' => [0, 128, 128],
        _ => [0, 0, 0],
    }
}

pub fn program() -> RgbImage {
    RgbImage::from_fn(6, 4, |x, y| Rgb(colour(ROWS[y as usize].as_bytes()[x as usize].into())))
}

pub fn saved(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}
