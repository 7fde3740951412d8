//! The program as a PNG, coloured by heat: its own picture, or its text in miniature.

use std::io::{self, Write};
use std::ops::Range;

use brainprism_runtime::observe::{Mode, Profile};

use super::Findings;
use super::heat::{self, Scale};
use super::legend::Legend;
use crate::looks::{self, Cells, grouped};

/// A smaller picture is enlarged, by a whole factor, to about this many pixels.
const COMFORTABLE: u32 = 768;
/// Where a text's lines wrap, unless there are very many.
const COLUMNS: usize = 160;
/// A text of more bytes than this has several to a mark, and no lines.
const MOST_MARKS: usize = 1 << 19;

/// A legend, or the blank ends of a text's short lines, may add this many pixels to a map of any size.
const MOST_PADDING: u64 = 1 << 23;

const BACKGROUND: [u8; 3] = [16, 15, 22];
const COLD_TEXT: [u8; 3] = [48, 47, 58];

/// A heat map, before it is enlarged.
pub struct Map {
    size: [u32; 2],
    /// How many times each pixel is repeated, across and down.
    enlargement: [u32; 2],
    pixels: Vec<[u8; 3]>,
    pub scale: Scale,
    /// What the shares on the scale are of.
    pub caption: String,
}

/// Writes the program as a PNG, coloured by heat.
pub fn write(findings: Findings, to: &mut dyn Write) -> io::Result<()> {
    let map = match Cells::of(findings.subject) {
        Some(cells) => Map::over_picture(cells, findings.profile, u32::MAX),
        None => Map::of_text(findings),
    };
    let [width, height] = [0, 1].map(|it| map.size[it] * map.enlargement[it]);
    let legend = Legend::new(map.caption.clone(), map.scale, [width, height]);
    // Under a picture of one long row, or beside one long column, a legend would be most of the map.
    let area = |width: u32, height: u32| u64::from(width) * u64::from(height);
    let [least_width, below] = legend.size();
    let is_modest =
        area(width.max(least_width), height + below) <= 2 * area(width, height) + MOST_PADDING;
    map.write(is_modest.then_some(&legend), to)
}

impl Map {
    /// What never ran is dim and faded, and the rest glows, with a little of its own shade left. A
    /// picture with a side of more than `longest` pixels is shrunk.
    pub fn over_picture(cells: Cells, profile: &Profile, longest: u32) -> Self {
        let whole = [cells.picture.width(), cells.picture.height()];
        let shrinkage = whole[0].max(whole[1]).div_ceil(longest);
        let size @ [width, height] = whole.map(|side| side.div_ceil(shrinkage));
        let (columns, rows) = (cells.columns.min(width), cells.rows.min(height));
        let scaled = |at: u32, from: u32, to: u32| {
            ((2 * u64::from(at) + 1) * u64::from(to) / (2 * u64::from(from))) as usize
        };
        let mut weights = vec![0.0; columns as usize * rows as usize];
        let bin = |[x, y]: [u32; 2], [across, down]: [u32; 2]| {
            scaled(y, down, rows) * columns as usize + scaled(x, across, columns)
        };
        for heat in profile.heat().filter(|heat| heat.weight > 0.0) {
            for place in heat.places().filter(|it| it.x < cells.columns && it.y < cells.rows) {
                weights[bin([place.x, place.y], [cells.columns, cells.rows])] += heat.weight;
            }
        }
        let (scale, colour) = colours(&weights, profile);
        let pixels = (0..height).flat_map(|y| (0..width).map(move |x| [x, y])).map(|[x, y]| {
            let own = cells.pixel(x * shrinkage, y * shrinkage);
            let grey = [looks::brightness(own); 3];
            match colour(bin([x, y], size)) {
                Some(colour) => heat::mix(colour, grey, 0.12),
                None => heat::mix(BACKGROUND, heat::mix(own, grey, 0.6), 0.27),
            }
        });
        let enlargement = [(COMFORTABLE / width.max(height)).clamp(1, 48); 2];
        Self {
            size,
            enlargement,
            pixels: pixels.collect(),
            scale,
            caption: caption(profile, "pixel"),
        }
    }

    fn of_text(Findings { subject, profile, .. }: Findings) -> Self {
        let length = subject.source.text_len().unwrap_or(0);
        let each = length.div_ceil(MOST_MARKS).max(1);
        let mut weights = vec![0.0; length.div_ceil(each)];
        for heat in profile.heat().filter(|heat| heat.weight > 0.0) {
            let (start, bytes) =
                (heat.command.place.x as usize, heat.command.place.y.max(1) as usize);
            let end = length.min(start + bytes * usize::from(heat.count));
            for (mark, weight) in
                weights.iter_mut().enumerate().take(end.div_ceil(each)).skip(start / each)
            {
                let overlap = end.min((mark + 1) * each).saturating_sub(start.max(mark * each));
                *weight += heat.weight * overlap.div_ceil(bytes) as f64;
            }
        }
        let (scale, colour) = colours(&weights, profile);
        let text = (each == 1).then(|| subject.source.text_in(0..length)).flatten();
        let lines = text.as_deref().map(|it| (it, looks::rows(it, COLUMNS.max(length.isqrt()))));
        let is_compact = |(_, rows): &(&str, Vec<Range<usize>>)| {
            let longest = rows.iter().map(Range::len).max().unwrap_or(0);
            longest as u64 * rows.len() as u64 <= MOST_PADDING
        };
        let mut rows: Vec<Vec<_>> = match lines.filter(is_compact) {
            Some((text, rows)) => {
                let cold = |it: char| if it.is_whitespace() { BACKGROUND } else { COLD_TEXT };
                let row = |row: Range<usize>| {
                    let characters = text[row.clone()].char_indices();
                    characters.map(|(at, it)| colour(row.start + at).unwrap_or(cold(it))).collect()
                };
                rows.into_iter().map(row).collect()
            }
            _ => {
                let marks =
                    Vec::from_iter((0..weights.len()).map(|it| colour(it).unwrap_or(COLD_TEXT)));
                marks.chunks((2 * MOST_MARKS).isqrt()).map(Vec::from).collect()
            }
        };
        rows.resize(rows.len().max(1), Vec::new());
        let width = rows.iter().map(Vec::len).fold(1, usize::max);
        rows.iter_mut().for_each(|row| row.resize(width, BACKGROUND));
        let size = [width as u32, rows.len() as u32];
        let factor = (COMFORTABLE / size[0].max(size[1] / 2)).clamp(1, 12);
        let unit =
            if each == 1 { "command".into() } else { format!("{} bytes", grouped(each as u64)) };
        Self {
            size,
            enlargement: [factor, 2 * factor],
            pixels: rows.concat(),
            scale,
            caption: caption(profile, &unit),
        }
    }

    /// Writes a PNG, with any legend under the map.
    pub fn write(&self, legend: Option<&Legend>, to: &mut dyn Write) -> io::Result<()> {
        let ([columns, rows], [across, down]) = (self.size, self.enlargement);
        let [least_width, below] = legend.map_or([0; 2], Legend::size);
        let width = least_width.max(columns * across);
        let mut encoder = png::Encoder::new(to, width, rows * down + below);
        encoder.set_color(png::ColorType::Rgb);
        let mut header = encoder.write_header()?;
        let mut stream = header.stream_writer_with_size(1 << 16)?;
        for row in self.pixels.chunks(columns as usize) {
            let mut row =
                Vec::from_iter(row.iter().flat_map(|&it| std::iter::repeat_n(it, across as usize)));
            row.resize(width as usize, BACKGROUND);
            (0..down).try_for_each(|_| stream.write_all(row.as_flattened()))?;
        }
        for y in 0..below {
            let row =
                (0..width).map(|x| legend.and_then(|it| it.pixel(x, y)).unwrap_or(BACKGROUND));
            stream.write_all(Vec::from_iter(row).as_flattened())?;
        }
        stream.finish()?;
        Ok(header.finish()?)
    }
}

/// The scale for some weights, and the colour of each that is not zero.
fn colours(weights: &[f64], profile: &Profile) -> (Scale, impl Fn(usize) -> Option<[u8; 3]>) {
    let whole = profile.weight.max(1) as f64;
    let scale = Scale { hottest: weights.iter().copied().fold(0.0, f64::max) / whole };
    (scale, move |at: usize| {
        (weights[at] > 0.0).then(|| heat::colour(scale.warmth(weights[at] / whole)))
    })
}

fn caption(profile: &Profile, unit: &str) -> String {
    format!("share of {} per {unit}", if profile.mode == Mode::Exact { "steps" } else { "time" })
}
