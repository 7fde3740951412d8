//! Lays a program out as a path that winds down a picture.
//!
//! ```text
//! + + + + ↴
//! ↱ - [ > ↲    the turns on the right are clockwise, and those on the left anticlockwise
//! ↳ ] .
//! ```

use brainprism_sdk::{Encoding, Facing, Message, Output, Picture, Pixel, Result};

use crate::palette::{Meaning, Palette};
use crate::walk::{START, after};

/// Narrower than this, two turns leave no room in a row, so the path goes straight down.
const LEAST_WINDING: u64 = 3;

/// The encoder of all three dialects.
pub fn encode(encoding: &Encoding, palette: Palette) -> Result<Output> {
    let commands = encoding.spell(palette.machine(), palette.words())?;
    let count = commands.len() as u64;
    let wanted = encoding.width.map(u64::from);
    let (mut cells, width) = match &encoding.cover {
        Some(cover) => (cover.view(), width_in_cover(cover, count, wanted)?),
        None => {
            let width = wanted.unwrap_or_else(|| square_width(count));
            let height = rows(count, width);
            let blank = |x, y| backdrop(palette, x, y, width.max(height));
            (Picture::paint(width, height, blank)?, width)
        }
    };
    draw(&mut cells, width, &commands, palette);
    encoding.picture(&cells)
}

/// Walks the picture as a reader will, painting each cell with what it must mean. After the last
/// command the path runs straight out, over cells that are made to mean nothing.
fn draw(cells: &mut Picture, width: u64, commands: &[u16], palette: Palette) {
    let (mut place, mut rest) = (START, commands);
    let winds = width >= LEAST_WINDING;
    while let Some(cover) = cells.get(place.x, place.y) {
        let on_right = u64::from(place.x) + 1 == width;
        let meaning = match (place.facing, rest) {
            (_, []) => Meaning::Nothing,
            (Facing::EAST, _) if !winds && commands.len() as u64 > width => Meaning::Clockwise,
            (Facing::EAST, [_, _, ..]) if on_right => Meaning::Clockwise,
            (Facing::WEST, [_, _, ..]) if place.x == 0 => Meaning::Anticlockwise,
            (Facing::SOUTH, _) if winds && on_right => Meaning::Clockwise,
            (Facing::SOUTH, _) if winds => Meaning::Anticlockwise,
            (_, [command, later @ ..]) => {
                rest = later;
                Meaning::Command(*command as u8)
            }
        };
        *cells.pixel_mut(place.x, place.y) = palette.paint(meaning, cover);
        place = after(place, meaning);
    }
}

/// How many rows `count` commands take. Every row but the first starts with a turn, and every row
/// but the last ends with one.
fn rows(count: u64, width: u64) -> u64 {
    match width {
        _ if count <= width => 1,
        ..LEAST_WINDING => count + 1,
        _ => (count - 2).div_ceil(width - 2),
    }
}

fn square_width(count: u64) -> u64 {
    let mut width = count.isqrt().max(1);
    while rows(count, width) > width {
        width += 1;
    }
    width
}

fn width_in_cover(cover: &Picture, count: u64, wanted: Option<u64>) -> Result<u64> {
    let (columns, height) = (u64::from(cover.width()), u64::from(cover.height()));
    let width = wanted.unwrap_or(columns);
    if width <= columns && rows(count, width) <= height {
        return Ok(width);
    }
    let needed = wanted.unwrap_or_else(|| square_width(count));
    Err(Message::new(format!("the cover, {columns}×{height}, is too small for {count} commands"))
        .help(format!("use a cover of at least {needed}×{} pixels", rows(count, needed))))
}

/// What is painted on when there is no cover: black, or for Braincopter a wash of colour.
fn backdrop(palette: Palette, x: u32, y: u32, side: u64) -> Pixel {
    let ramp = |at| (u64::from(at) * 120 / side) as u8;
    match palette {
        Palette::Modular => [90 + ramp(y), 100 + ramp(x) / 2, 210 - ramp(y), u8::MAX],
        _ => [0, 0, 0, u8::MAX],
    }
}
