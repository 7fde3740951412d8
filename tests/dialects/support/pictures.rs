//! Draws pictures from the definitions, with no help from the dialects' encoders.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::{DynamicImage, ImageFormat, Rgb, RgbImage};

#[path = "../../common/colours.rs"]
mod colours;
pub use colours::colour;

/// In Braincopter's order. `R` turns right, or clockwise, and `L` left.
pub const PLAIN: &str = "><+-.,[]RL ";

/// A picture of one pixel a character. Short rows end in spaces.
pub fn draw(rows: &[impl AsRef<str>], colour: impl Fn(char) -> [u8; 3]) -> RgbImage {
    let width = rows.iter().map(|row| row.as_ref().len()).max().unwrap();
    RgbImage::from_fn(width as u32, rows.len() as u32, |x, y| {
        let command = rows[y as usize].as_ref().as_bytes().get(x as usize);
        Rgb(colour(command.map_or(' ', |&command| command.into())))
    })
}

pub fn brainloller(rows: &[&str]) -> Vec<u8> {
    png(draw(rows, colour))
}

/// The rows of a path that winds down a picture `width` pixels wide.
pub fn wind(code: &str, width: usize) -> Vec<String> {
    let (first, rest) = code.split_at(1);
    let inside = width - 2;
    let rows = rest.as_bytes().chunks(inside).enumerate().map(|(y, commands)| {
        let commands = format!("{:inside$}", str::from_utf8(commands).unwrap());
        match y {
            0 => format!("{first}{commands}R"),
            _ if y % 2 == 0 => format!("L{commands}R"),
            _ => format!("L{}R", commands.chars().rev().collect::<String>()),
        }
    });
    rows.collect()
}

/// Colours that vary from each pixel to the next, as a photograph's do.
pub fn photograph(width: u32, height: u32, seed: u64) -> RgbImage {
    let mut random = fastrand::Rng::with_seed(seed);
    RgbImage::from_fn(width, height, |_, _| Rgb([(); 3].map(|()| random.u8(..))))
}

pub fn png(picture: impl Into<DynamicImage>) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.into().write_to(&mut file, ImageFormat::Png).unwrap();
    file.into_inner()
}

pub fn jpeg(picture: &RgbImage, quality: u8) -> Vec<u8> {
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, quality).encode_image(picture).unwrap();
    file
}

/// The pixels of a file, without its marker.
pub fn pixels(file: &[u8]) -> DynamicImage {
    image::load_from_memory(file).unwrap()
}
