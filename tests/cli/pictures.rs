//! A Brainloller picture to save in many ways.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb, RgbImage};

use crate::common::colour;

/// Prints 6 and 7. `R` turns clockwise and `L` the other way.
const ROWS: [&str; 4] = ["++[>+R", "L-<++R", "]     ", "L>.+.+"];
pub const OUTPUT: [u8; 2] = [6, 7];

pub fn program() -> RgbImage {
    RgbImage::from_fn(6, 4, |x, y| Rgb(colour(ROWS[y as usize].as_bytes()[x as usize].into())))
}

pub fn saved(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}
