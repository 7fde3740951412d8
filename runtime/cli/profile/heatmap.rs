//! The program as a PNG, coloured by heat: its own picture, or its text in miniature.

use std::io::{self, Write};

use super::Findings;
use super::heat::{self, Heats};
use crate::looks::{self, Cells};

/// A smaller picture is enlarged, by a whole factor, to about this many pixels.
const COMFORTABLE: u32 = 768;
/// Where a text's lines wrap, unless there are very many.
const COLUMNS: usize = 160;

const BACKGROUND: [u8; 3] = [16, 15, 22];
const COLD_TEXT: [u8; 3] = [48, 47, 58];

pub fn write(Findings { subject, profile, .. }: Findings, to: &mut dyn Write) -> io::Result<()> {
    let heats = Heats::of(profile);
    match Cells::of(subject) {
        Some(cells) => over_picture(cells, &heats, to),
        None => of_text(subject.source.text().unwrap_or_default(), &heats, to),
    }
}

/// What never ran is dim and faded, and the rest glows, with a little of its own shade left.
pub fn over_picture(cells: Cells, heats: &Heats, to: &mut dyn Write) -> io::Result<()> {
    let (width, height) = (cells.picture.width(), cells.picture.height());
    let scale = (COMFORTABLE / width.max(height)).clamp(1, 48);
    let cell = |pixel: u32, cells: u32, pixels: u32| {
        ((2 * u64::from(pixel) + 1) * u64::from(cells) / (2 * u64::from(pixels))) as u32
    };
    draw([width, height], [scale; 2], to, |x, y| {
        let (own, grey) = (cells.pixel(x, y), [looks::brightness(cells.pixel(x, y)); 3]);
        let place = (cell(x, cells.columns, width), cell(y, cells.rows, height));
        match heats.weights.get(&place) {
            Some(&weight) => heat::mix(heat::colour(heats.warmth(weight)), grey, 0.12),
            None => heat::mix(BACKGROUND, heat::mix(own, grey, 0.6), 0.27),
        }
    })
}

fn of_text(text: &str, heats: &Heats, to: &mut dyn Write) -> io::Result<()> {
    let rows = looks::rows(text, COLUMNS.max(text.len().isqrt()));
    let width = rows.iter().map(|row| text[row.clone()].chars().count()).max().unwrap_or(0).max(1);
    let mut colours = vec![BACKGROUND; width * rows.len().max(1)];
    for (row, colours) in rows.iter().zip(colours.chunks_mut(width)) {
        for ((offset, character), colour) in text[row.clone()].char_indices().zip(colours) {
            let offset = (row.start + offset) as u32;
            let before = heats.weights.range(..=(offset, u32::MAX)).next_back();
            match before.filter(|((start, length), _)| offset - start < *length) {
                Some((_, &weight)) => *colour = heat::colour(heats.warmth(weight)),
                None if character.is_whitespace() => {}
                None => *colour = COLD_TEXT,
            }
        }
    }
    let size = [width as u32, rows.len().max(1) as u32];
    let scale = (COMFORTABLE / size[0].max(size[1] / 2)).clamp(1, 12);
    draw(size, [scale, 2 * scale], to, |x, y| colours[y as usize * width + x as usize])
}

/// Writes a picture of this size, with each pixel enlarged `across` and `down`.
fn draw(
    [width, height]: [u32; 2],
    [across, down]: [u32; 2],
    to: &mut dyn Write,
    pixel: impl Fn(u32, u32) -> [u8; 3],
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(to, width * across, height * down);
    encoder.set_color(png::ColorType::Rgb);
    let mut header = encoder.write_header()?;
    let mut stream = header.stream_writer_with_size(1 << 16)?;
    for y in 0..height {
        let row = (0..width).flat_map(|x| std::iter::repeat_n(pixel(x, y), across as usize));
        let row = Vec::from_iter(row);
        (0..down).try_for_each(|_| stream.write_all(row.as_flattened()))?;
    }
    stream.finish()?;
    Ok(header.finish()?)
}
