//! A machine's cells, kept from one run to the next.
//!
//! They are held as pieces of memory, which are copied out and in whole. A piece that a run has not
//! changed is shared with the tape before it, so a tape for each of many runs takes little room.

use std::ops::Range;
use std::sync::Arc;

use super::{Cause, Layout, Machine, Memory, Spot};
use crate::abi;
use crate::program::{Image, Width};

/// Each piece lies between two multiples of so many columns.
const PIECE: i64 = 1 << 10;

/// The cells, pointers and registers that a run left, for a
/// [`Continuation`](crate::observe::Continuation) to go on from.
#[derive(Clone, Debug)]
pub struct Tape {
    /// By row, then plane, then column.
    pieces: Vec<Arc<Piece>>,
    /// The pointers and registers.
    rest: Image,
    width: Width,
    /// The shape of the memory, and its number of planes.
    form: (abi::Shape, u32),
    in_use: usize,
    own_bytes: usize,
}

/// Cells of one row, of which the first and the last are not zero.
#[derive(Debug)]
struct Piece {
    first: Spot,
    bytes: Box<[u8]>,
    in_use: usize,
}

fn order(spot: Spot) -> (i64, i64, i64) {
    (spot.y, spot.plane, spot.x)
}

impl Tape {
    /// How many cells are not zero.
    pub fn in_use(&self) -> usize {
        self.in_use
    }

    /// About how many bytes it holds that the tape before it does not.
    pub fn own_bytes(&self) -> usize {
        self.own_bytes
    }

    /// All that it holds; or with a `reach`, only the cells of the first pointer's row that are at
    /// most so many columns from it.
    pub fn image(&self, reach: Option<i64>) -> Image {
        let (focus, size) = (self.rest.pointers[0], self.width.bytes());
        let is_near = |spot: Spot, more: i64| {
            reach.is_none_or(|it| spot.y == focus.y && (spot.x - focus.x).abs() <= it + more)
        };
        let cells = self.pieces.iter().filter(|it| is_near(it.first, PIECE)).flat_map(|piece| {
            let spots = (piece.first.x..).map(|x| Spot { x, ..piece.first });
            let value = |cell: &[u8]| cell.iter().rfold(0, |high, &low| high << 8 | u64::from(low));
            spots.zip(piece.bytes.chunks(size).map(value))
        });
        let cells = cells.filter(|&(spot, value)| value != 0 && is_near(spot, 0)).collect();
        Image { cells, ..self.rest.clone() }
    }

    pub(crate) fn without_cells(&self) -> &Image {
        &self.rest
    }

    pub(crate) fn suits(&self, machine: &abi::Machine) -> bool {
        self.form == (machine.shape, machine.planes)
    }

    pub(crate) fn width(&self) -> Width {
        self.width
    }

    /// The tape of a machine that began with `before`, unless over [`Image::MOST_CELLS`] are in use.
    pub(crate) fn of(machine: &Machine, before: Option<&Self>) -> Option<Self> {
        let (cells, old) = (&machine.memory.cells, before.map_or(&[][..], |it| &it.pieces));
        let (mut pieces, mut in_use, mut own_bytes) = (Vec::with_capacity(old.len()), 0, 0);
        let mut old = old.iter().peekable();
        for (start, stretch) in machine.memory.stretches() {
            let Some([first, last]) = cells.written(stretch.clone()) else { continue };
            let bytes = &cells.map[cells.byte_range(first..last + 1)];
            let first = Spot { x: start.x + (first - stretch.start) as i64, ..start };
            while old.next_if(|it| order(it.first) < order(first)).is_some() {}
            let same = old.next_if(|it| it.first == first && *it.bytes == *bytes);
            let piece = same.cloned().unwrap_or_else(|| {
                let is_used = |cell: &&[u8]| cell.iter().any(|&byte| byte != 0);
                let in_use = bytes.chunks(cells.width.bytes()).filter(is_used).count();
                own_bytes += size_of::<Piece>() + bytes.len();
                Arc::new(Piece { first, bytes: bytes.into(), in_use })
            });
            in_use += piece.in_use;
            (in_use <= Image::MOST_CELLS).then(|| pieces.push(piece))?;
        }
        own_bytes += size_of::<Self>() + size_of_val(&pieces[..]);
        let (rest, width) = (machine.image_without_cells(), cells.width);
        let form = (machine.program.machine().shape, machine.program.machine().planes);
        Some(Self { pieces, rest, width, form, in_use, own_bytes })
    }

    /// Puts the cells in a fresh memory of the same width.
    pub(crate) fn lay(&self, memory: &mut Memory) -> Result<(), Cause> {
        // A grid that grew row by row would be moved again and again.
        if let (Layout::Grid(_), Some(last)) = (&memory.layout, self.pieces.last()) {
            memory.admit_stretch(last.first, 1)?;
        }
        for Piece { first, bytes, .. } in self.pieces.iter().map(Arc::as_ref) {
            let count = bytes.len() / self.width.bytes();
            let cells = memory.admit_stretch(*first, count)?;
            let range = memory.cells.byte_range(cells);
            memory.cells.map[range].copy_from_slice(bytes);
        }
        Ok(())
    }
}

impl Memory {
    /// The cells in use, in order, cut where a piece must end: each first spot, and the indices.
    fn stretches(&self) -> impl Iterator<Item = (Spot, Range<usize>)> {
        let rows: Box<dyn Iterator<Item = (Spot, Range<usize>)>> = match &self.layout {
            Layout::Line(line) => {
                // On a ring, the cells before cell 0 are those with the highest numbers.
                let Range { start, end } = line.window;
                let zero = if line.rotation > 0 { line.origin + line.rotation } else { start };
                let parts = [zero..end, start..zero].into_iter();
                Box::new(parts.map(|part| (self.spot_of(part.start), part)))
            }
            Layout::Grid(grid) => Box::new(grid.rows.clone().flat_map(move |y| {
                (0..grid.planes).map(move |plane| {
                    let first = Spot { x: grid.columns.start, y, plane };
                    (first, grid.index(first)..grid.index(Spot { x: grid.columns.end, ..first }))
                })
            })),
        };
        rows.flat_map(|(mut spot, mut rest)| {
            std::iter::from_fn(move || {
                let count = rest.len().min((PIECE - spot.x.rem_euclid(PIECE)) as usize);
                let stretch = (spot, rest.start..rest.start + count);
                (spot.x, rest.start) = (spot.x + count as i64, rest.start + count);
                (count > 0).then_some(stretch)
            })
        })
    }

    /// Makes room for `count` cells of a row, and gives their indices.
    fn admit_stretch(&mut self, first: Spot, count: usize) -> Result<Range<usize>, Cause> {
        let (Self { cells, layout, pointers }, x) = (self, first.x + count as i64 - 1);
        let [start, last] = match layout {
            Layout::Line(line) => {
                let index = |x| line.index(x).ok_or(Cause::OutOfMemory);
                let ends = [index(first.x)?, index(x)?];
                for (done, to) in ends.into_iter().enumerate() {
                    line.admit(to as i64, pointers.iter().chain(&ends[..done]).copied(), cells)?;
                }
                ends
            }
            Layout::Grid(grid) => {
                let ends = [first, Spot { x, ..first }];
                for end in ends {
                    if !grid.columns.contains(&end.x) || !grid.rows.contains(&end.y) {
                        grid.admit(end, pointers, cells)?;
                    }
                }
                ends.map(|end| grid.index(end))
            }
        };
        // A ring is cut elsewhere if the system has given less memory than before.
        (start + count == last + 1).then_some(start..last + 1).ok_or(Cause::OutOfMemory)
    }
}
