//! A canvas as a file.

use std::io::{self, Write};

/// Writes a PNG of these pixels, which come row by row.
pub fn write_png(
    [width, height]: [usize; 2],
    mut pixels: impl Iterator<Item = [u8; 3]>,
    file: &mut dyn Write,
) -> io::Result<()> {
    let side = |length| match i32::try_from(length) {
        Ok(length) => Ok(length as u32),
        Err(_) => Err(io::Error::other("the canvas is too large for a PNG")),
    };
    let mut encoder = png::Encoder::new(file, side(width)?, side(height)?);
    encoder.set_color(png::ColorType::Rgb);
    let mut header = encoder.write_header()?;
    let mut stream = header.stream_writer_with_size(1 << 16)?;
    pixels.try_for_each(|pixel| stream.write_all(&pixel))?;
    stream.finish()?;
    Ok(header.finish()?)
}
