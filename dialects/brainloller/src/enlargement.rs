//! Finds the cells of a picture that was enlarged by repeating pixels, by any factor.
//!
//! Colours can change only at the borders of cells. So the thinnest stripe gives the factor to
//! within a pixel, and of the grids near that, the right one has every edge on one of its lines.

use brainprism_sdk::{Picture, Pixel};

/// Whether a grid could have come about by chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    Strong,
    /// A picture that was never enlarged may fit as well, if it has repeated rows and columns.
    Weak,
}

/// One side of a picture, cut into equal cells.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub pixels: u32,
    pub cells: u32,
    /// How far the edges are past their true places, on average, by the way they were rounded.
    pub shift: f64,
}

impl Axis {
    pub fn factor(self) -> f64 {
        f64::from(self.pixels) / f64::from(self.cells)
    }

    /// The picture's other side, if it can be cut into cells of the same size.
    pub fn across(self, pixels: u32) -> Option<Self> {
        let cells = (f64::from(pixels) / self.factor()).round().max(1.0);
        // Either side may have been rounded by up to a pixel.
        let slack = 1.0 + cells / f64::from(self.cells);
        ((cells * self.factor() - f64::from(pixels)).abs() < slack && cells < f64::from(pixels))
            .then_some(Self { pixels, cells: cells as u32, shift: 0.0 })
    }

    fn centres(self) -> Vec<u32> {
        let centre = |cell| ((f64::from(cell) + 0.5) * self.factor() + self.shift) as u32;
        (0..self.cells).map(|cell| centre(cell).min(self.pixels - 1)).collect()
    }

    /// The rounding that puts the lines nearest to `edges`, and how far off the worst edge is.
    fn fitted(self, edges: &[u32]) -> Option<(Self, f64)> {
        let fits = [0.0, 0.5, -0.5].into_iter().filter_map(|shift| {
            let axis = Self { shift, ..self };
            Some((axis, axis.misfit(edges)?))
        });
        fits.min_by(|one, other| one.1.total_cmp(&other.1))
    }

    fn misfit(self, edges: &[u32]) -> Option<f64> {
        let factor = self.factor();
        let allowed = (factor / 4.0).clamp(0.501, 1.25);
        let (mut worst, mut previous) = (0.0_f64, 0.0);
        for &edge in edges {
            let edge = f64::from(edge) - self.shift;
            let line = (edge / factor).round();
            worst = worst.max((edge - line * factor).abs());
            if worst > allowed || line <= previous || line >= f64::from(self.cells) {
                return None;
            }
            previous = line;
        }
        Some(worst)
    }
}

/// How a picture is cut into cells.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub columns: Axis,
    pub rows: Axis,
    pub evidence: Evidence,
}

impl Grid {
    /// The picture of the cells' centres.
    pub fn cells(&self, picture: &Picture) -> Picture<'static> {
        picture.sampled(&self.columns.centres(), &self.rows.centres())
    }
}

/// Grids are tried one by one, so their number must not grow with a picture's length.
const MOST_CANDIDATES: usize = 4096;

/// The grid of a picture whose cells are each of one colour, and larger than a pixel.
pub fn detect(picture: &Picture) -> Option<Grid> {
    let (width, height) = (picture.width(), picture.height());
    let (across, down) = edges(picture)?;
    let thinnest = thinnest(&across, width).min(thinnest(&down, height));
    let fewest = (width / (thinnest + 2)).max(across.len() as u32 + 1);
    let most = if thinnest > 2 { width / (thinnest - 2) } else { width }.min(width - 1);
    let whole = Some(width / thinnest).filter(|_| thinnest > 1);
    let candidates = whole.into_iter().chain((fewest..=most).take(MOST_CANDIDATES));
    let fits = candidates.filter_map(|cells| {
        let columns = Axis { pixels: width, cells, shift: 0.0 };
        let (rows, row_misfit) = columns.across(height)?.fitted(&down)?;
        let (columns, column_misfit) = columns.fitted(&across)?;
        let oblong = (columns.factor() - rows.factor()).abs();
        Some((columns, rows, row_misfit + column_misfit + oblong))
    });
    let (columns, rows, _) = fits.min_by(|one, other| one.2.total_cmp(&other.2))?;
    let evidence = if thinnest > 1 || down.is_empty() { Evidence::Strong } else { Evidence::Weak };
    Some(Grid { columns, rows, evidence })
}

/// The columns and the rows that differ from the one before. Gives up if all of either do, which
/// for most pictures takes a glance at the start of each row.
fn edges(picture: &Picture) -> Option<(Vec<u32>, Vec<u32>)> {
    let differ = |one: &Pixel, other: &Pixel| one[..3] != other[..3];
    let rows: Vec<_> = picture.rows().collect();
    let is_edge = |&y: &usize| rows[y].iter().zip(rows[y - 1]).any(|(a, b)| differ(a, b));
    let down: Vec<_> = (1..rows.len()).filter(is_edge).collect();
    if down.len() + 1 >= rows.len() {
        return None;
    }
    let mut repeats: Vec<_> = (1..picture.width() as usize).collect();
    for &y in [0].iter().chain(&down) {
        repeats.retain(|&x| !differ(&rows[y][x], &rows[y][x - 1]));
        if repeats.is_empty() {
            return None;
        }
    }
    let across = (1..picture.width()).filter(|&x| repeats.binary_search(&(x as usize)).is_err());
    Some((across.collect(), down.into_iter().map(|y| y as u32).collect()))
}

fn thinnest(edges: &[u32], pixels: u32) -> u32 {
    let (starts, ends) = ([0].iter().chain(edges), edges.iter().chain([&pixels]));
    starts.zip(ends).map(|(start, end)| end - start).min().unwrap_or(pixels)
}
