//! Lets a scan jump over the cells that an earlier scan or strided loop has just passed the other
//! way.
//!
//! In `[>>]+[<<]` the first loop leaves a *range* of cells that are not zero. It marks where the
//! range starts, and the second loop goes straight there:
//!
//! ```text
//! mark [0] going right; scan [0] by 2; [0] = 1; scan [0] by -2, jumping after 0
//! ```
//!
//! The far end of a range is the mark, which is known at run time; there is one for each direction.
//! The near end is known here, as an offset, and a store that may be of zero pushes it back. A mark
//! just past the near end makes any range true by making it empty, so where two ways meet and only
//! one has a range, the other is given such a mark.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Optimiser;
use crate::compiler::ir::{Compound, Mark, Offset, Primitive, Statement, Strided, Variable, Write};

/// The most cells that a scan tries one by one on its way to a range.
const MOST_PROBES: i32 = 3;

pub fn follow(body: &mut Vec<Statement>, optimiser: &mut Optimiser) {
    // Marks are compared as addresses, which means nothing across the rows of a grid.
    if optimiser.plan.is_flat {
        return;
    }
    // The first round finds the ranges that each loop leaves for its next iteration.
    let mut first = Finder::default();
    first.body(body, &mut Ranges::default());
    if first.has_scans {
        let mut second = Finder { at_loop_ends: first.at_loop_ends, ..Finder::default() };
        second.body(body, &mut Ranges::default());
        place(body, &second.needed_marks(), &mut 0);
    }
}

/// Every `stride`th cell from the mark to column `near` is other than zero.
#[derive(Clone, Copy)]
struct NonZero {
    stride: i32,
    near: i32,
    source: Source,
}

/// Going left, and going right.
type Ranges = [Option<NonZero>; 2];

/// Where a mark may come from: a statement, by its number in the order of the text, and a
/// direction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Source(u32, Spot, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Spot {
    Before,
    EndOfBody,
    /// Either of two other sources.
    Meeting,
}

impl NonZero {
    /// How many strides `offset` is past the near end, if it is on the range's line of cells.
    fn past(self, offset: i32) -> Option<i32> {
        ((offset - self.near) % self.stride == 0).then(|| (offset - self.near) / self.stride)
    }

    fn write(&mut self, variable: Variable, is_nonzero: bool) {
        let Variable::Cell(offset) = variable else { return };
        let offset = offset.columns();
        match self.past(offset) {
            Some(1) if is_nonzero => self.near = offset,
            Some(..=0) if !is_nonzero => self.near = offset - self.stride,
            _ => {}
        }
    }

    /// How much further this goes than `other`, if they are along the same cells.
    fn lead(self, other: Self) -> Option<i32> {
        other.past(self.near).filter(|_| self.stride == other.stride)
    }
}

#[derive(Default)]
struct Finder {
    count: u32,
    has_scans: bool,
    at_loop_ends: FxHashMap<u32, Ranges>,
    /// The offset that each mark would be made at.
    marks: FxHashMap<Source, i32>,
    meetings: FxHashMap<Source, [Source; 2]>,
    used: Vec<Source>,
}

impl Finder {
    fn body(&mut self, body: &mut [Statement], ranges: &mut Ranges) {
        for statement in body {
            self.count += 1;
            let number = self.count;
            match statement {
                Statement::Block(block) => {
                    for &(variable, value) in &block.stores {
                        write(ranges, variable, value.as_constant().is_some_and(|it| it != 0));
                    }
                }
                Statement::Primitive(_, Primitive::Read { into }) => write(ranges, *into, false),
                Statement::Shift(distance) => {
                    for range in ranges.iter_mut() {
                        let moved =
                            range.map(|it| NonZero { near: it.near - distance.columns(), ..it });
                        *range = moved.filter(|it| it.near.abs() <= Offset::MOST_COLUMNS);
                    }
                }
                Statement::Scan(scan) => {
                    self.has_scans = true;
                    scan.jumps_after = self.probes(ranges, scan.offset.columns(), scan.stride);
                    *ranges = self.lay(number, scan.offset.columns(), scan.stride);
                }
                Statement::Loop(compound) | Statement::If(compound) if is_still(compound) => {
                    for &(variable, what) in compound.effects.writes.iter().flatten() {
                        if !keeps_nonzero(what) {
                            write(ranges, variable, false);
                        }
                    }
                }
                Statement::If(compound) => self.branch(number, compound, ranges),
                Statement::Loop(compound) => self.repeated(number, compound, ranges),
                Statement::Check { .. } => {}
                _ => *ranges = Ranges::default(),
            }
        }
    }

    /// How many cells a scan must try before it is on a range that leads its way.
    fn probes(&mut self, ranges: &Ranges, offset: i32, stride: i32) -> Option<u8> {
        let range = ranges[side(-stride)].filter(|range| range.stride == -stride)?;
        let probes = range.past(offset).filter(|&probes| probes <= MOST_PROBES)?;
        self.used.push(range.source);
        Some(probes.max(0) as u8)
    }

    fn lay(&mut self, number: u32, offset: i32, stride: i32) -> Ranges {
        let mut ranges = Ranges::default();
        let source = Source(number, Spot::Before, side(stride));
        ranges[side(stride)] =
            Some(self.empty(NonZero { stride, near: offset - stride, source }, source));
        ranges
    }

    /// A range like `like` that is made true by marking it empty at `source`.
    fn empty(&mut self, like: NonZero, source: Source) -> NonZero {
        self.marks.insert(source, like.near + like.stride);
        NonZero { source, ..like }
    }

    /// The shorter of two ranges along the same cells.
    fn meet(&mut self, source: Source, first: NonZero, second: NonZero) -> NonZero {
        self.meetings.insert(source, [first.source, second.source]);
        NonZero { source, ..if first.lead(second) > Some(0) { second } else { first } }
    }

    fn branch(&mut self, number: u32, compound: &mut Compound, ranges: &mut Ranges) {
        let skipped = *ranges;
        self.body(&mut compound.body, ranges);
        for side in 0..2 {
            let source = |spot| Source(number, spot, side);
            let (skipped, taken) = match (skipped[side], ranges[side]) {
                (Some(skipped), Some(taken)) if skipped.lead(taken).is_some() => (skipped, taken),
                (Some(skipped), None) => (skipped, self.empty(skipped, source(Spot::EndOfBody))),
                (None, Some(taken)) => (self.empty(taken, source(Spot::Before)), taken),
                // A mark before the branch would spoil the range that its body may be using.
                _ => {
                    ranges[side] = None;
                    continue;
                }
            };
            ranges[side] = Some(self.meet(source(Spot::Meeting), skipped, taken));
        }
    }

    fn repeated(&mut self, number: u32, compound: &mut Compound, ranges: &mut Ranges) {
        if compound.effects.writes.is_some() {
            let passed = leaves_range(compound);
            *ranges = passed.map_or_else(Ranges::default, |it| self.lay(number, it.0, it.1));
            return;
        }
        let expected = self.at_loop_ends.get(&number).copied().unwrap_or_default();
        let mut entering = Ranges::default();
        for side in 0..2 {
            let source = |spot| Source(number, spot, side);
            let usable =
                ranges[side].filter(|it| expected[side].is_some_and(|end| it.lead(end).is_some()));
            entering[side] =
                usable.or_else(|| Some(self.empty(expected[side]?, source(Spot::Before))));
            ranges[side] = entering[side]
                .zip(expected[side])
                .map(|(first, later)| self.meet(source(Spot::Meeting), first, later));
        }
        let mut end = *ranges;
        self.body(&mut compound.body, &mut end);
        self.at_loop_ends.insert(number, end);
        for side in 0..2 {
            let Some((head, first)) = ranges[side].zip(entering[side]) else { continue };
            let later = end[side].filter(|end| end.lead(head) >= Some(0));
            let later =
                later.unwrap_or_else(|| self.empty(head, Source(number, Spot::EndOfBody, side)));
            self.meetings.insert(head.source, [first.source, later.source]);
        }
    }

    /// The marks that some jump depends on.
    fn needed_marks(mut self) -> FxHashMap<Source, i32> {
        let mut needed = FxHashSet::default();
        while let Some(source) = self.used.pop() {
            if needed.insert(source) {
                self.used.extend(self.meetings.get(&source).into_iter().flatten());
            }
        }
        self.marks.retain(|source, _| needed.contains(source));
        self.marks
    }
}

fn side(stride: i32) -> usize {
    usize::from(stride > 0)
}

fn write(ranges: &mut Ranges, variable: Variable, is_nonzero: bool) {
    ranges.iter_mut().flatten().for_each(|range| range.write(variable, is_nonzero));
}

fn keeps_nonzero(write: Write) -> bool {
    matches!(write, Write::Sets(1..) | Write::Keeps(1..))
}

/// Whether a compound has no strided loop or scan in it, and all its writes are known.
fn is_still(compound: &Compound) -> bool {
    compound.effects.is_balanced() && compound.effects.writes.is_some()
}

/// The tested column and the stride of a strided loop that clears none of the cells that it has
/// tested.
fn leaves_range(compound: &Compound) -> Option<(i32, i32)> {
    let strided = Strided::of(compound)?;
    let mut writes = strided.writes_to_tested_cells();
    let clears = writes.any(|(later, write)| later <= 0 && !keeps_nonzero(write));
    (!clears).then_some((strided.tested?.columns(), strided.stride.columns()))
}

/// Inserts the marks, numbering statements as [`Finder::body`] does.
fn place(body: &mut Vec<Statement>, marks: &FxHashMap<Source, i32>, count: &mut u32) {
    let at = |number, spot| {
        (0..2).filter_map(move |side| {
            let offset = Offset::along(*marks.get(&Source(number, spot, side))?);
            Some(Statement::Mark(Mark { offset, rightwards: side == 1 }))
        })
    };
    let mut placed = Vec::with_capacity(body.len());
    for mut statement in body.drain(..) {
        *count += 1;
        let number = *count;
        let is_loop = matches!(statement, Statement::Loop(_));
        match &mut statement {
            Statement::Loop(compound) | Statement::If(compound)
                if !(is_still(compound) || is_loop && compound.effects.writes.is_some()) =>
            {
                placed.extend(at(number, Spot::Before));
                place(&mut compound.body, marks, count);
                compound.body.extend(at(number, Spot::EndOfBody));
            }
            Statement::Loop(_) | Statement::Scan(_) => placed.extend(at(number, Spot::Before)),
            _ => {}
        }
        placed.push(statement);
    }
    *body = placed;
}
