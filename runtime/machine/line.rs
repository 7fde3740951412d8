//! A line of cells: how much of its reservation is in use, and when it is over the limit.
//!
//! The *span* of a line is the shortest stretch that holds cell 0, every pointer and every cell that
//! is not zero. A move fails if it would make the span longer than the limit. That depends on nothing
//! but the program's state, so all engines stop at the same step.
//!
//! ```text
//!   zeros |  slack  |        comfortable        |  slack  | zeros
//!         '------------------- window --------------------'
//! ```
//!
//! The *window* holds the span and is no longer than the limit, so nothing inside it can fail.
//! Compiled code checks now and then that the pointer is *comfortable*, and between checks strays no
//! further than the slack. When the window cannot grow enough to keep that slack, the line is
//! *cramped*, and the interpreter, which checks every move, runs the rest.

use std::ops::Range;

use super::cells::{Cells, MARGIN};
use crate::machine::Cause;
use crate::program::Width;

/// The least that a window grows by, while there is room.
const GROWTH: usize = 64 << 10;

pub(crate) struct Line {
    /// The index of cell 0.
    pub origin: usize,
    pub walled: bool,
    window: Range<usize>,
    pub comfortable: Range<usize>,
    slack: usize,
    pub cramped: bool,
    limit: usize,
    /// Whether `limit` is lower than was asked for, because the system would reserve no more.
    rationed: bool,
}

impl Line {
    pub fn new(
        walled: bool,
        width: Width,
        wanted: usize,
        slack: usize,
    ) -> Result<(Cells, Self), Cause> {
        let mut limit = wanted;
        let (cells, origin) = loop {
            // In the middle of a page, so that vectors near cell 0 straddle none on either side.
            let least = MARGIN + slack + if walled { 0 } else { limit };
            let origin = least.next_multiple_of(4096) + 2048 / width.bytes();
            match Cells::reserve(origin + limit + MARGIN + slack, width) {
                Ok(cells) => break (cells, origin),
                Err(_) if limit > GROWTH => limit /= 2,
                Err(cause) => return Err(cause),
            }
        };
        let only = origin..origin + 1;
        let (window, comfortable, rationed) = (only.clone(), only, limit < wanted);
        let mut line =
            Self { origin, walled, window, comfortable, slack, cramped: false, limit, rationed };
        line.widen(origin);
        Ok((cells, line))
    }

    #[inline]
    pub fn is_comfortable(&self, index: usize) -> bool {
        self.comfortable.contains(&index)
    }

    /// Makes room for a pointer that heads for index `to`, and says where it lands.
    pub fn admit(
        &mut self,
        to: i64,
        other_pointers: impl Iterator<Item = usize>,
        cells: &mut Cells,
    ) -> Result<usize, Cause> {
        let to = if self.walled { to.max(self.origin as i64) } else { to };
        let over_the_limit = if self.rationed { Cause::OutOfMemory } else { Cause::MemoryLimit };
        if to.abs_diff(self.origin as i64) >= self.limit as u64 {
            return Err(over_the_limit);
        }
        let to = to as usize;
        self.widen(to);
        if !self.is_comfortable(to) {
            let span = other_pointers.chain([to, self.origin]).fold(self.written(cells), include);
            if span.len() > self.limit {
                return Err(over_the_limit);
            }
            self.slide_over(span, to, cells);
        }
        Ok(to)
    }

    /// Grows the window until `index` is comfortable, or finds that the line is cramped.
    pub fn widen(&mut self, index: usize) {
        if self.cramped || self.is_comfortable(index) && self.window.len() > 1 {
            return;
        }
        let left_slack = if self.walled { 0 } else { self.slack };
        let needed =
            [index - left_slack, index + self.slack].into_iter().fold(self.window.clone(), include);
        let Some(room) = self.limit.checked_sub(needed.len()) else {
            self.cramped = true;
            self.comfortable = self.window.clone();
            return;
        };
        // Half of the room is kept back, in case the program turns round.
        let growth = needed.len().max(GROWTH).min(room / 4);
        self.window = needed.start - if self.walled { 0 } else { growth }..needed.end + growth;
        self.comfortable = self.window.start + left_slack..self.window.end - self.slack;
    }

    /// The stretch from the first cell that is not zero to the last, or cell 0 if there is none.
    fn written(&self, cells: &Cells) -> Range<usize> {
        let bytes = &cells.map[cells.byte_range(self.window.start, self.window.len())];
        let ends = [bytes.iter().position(|&it| it != 0), bytes.iter().rposition(|&it| it != 0)];
        let indices =
            ends.into_iter().flatten().map(|at| self.window.start + at / cells.width.bytes());
        indices.fold(self.origin..self.origin + 1, include)
    }

    /// Lays a window of the full limit over `span`, with its room on the side of `heading`.
    fn slide_over(&mut self, span: Range<usize>, heading: usize, cells: &mut Cells) {
        let (window, dropped) = if heading < self.origin {
            (span.end - self.limit..span.end, span.end..self.window.end.max(span.end))
        } else {
            (span.start..span.start + self.limit, self.window.start.min(span.start)..span.start)
        };
        let dropped = cells.byte_range(dropped.start, dropped.len());
        brainprism_os::memory::release_zeros(&mut cells.map, dropped);
        self.comfortable = window.clone();
        self.window = window;
    }
}

fn include(range: Range<usize>, index: usize) -> Range<usize> {
    range.start.min(index)..range.end.max(index + 1)
}
