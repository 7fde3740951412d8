//! Lets a scan jump over the cells that an earlier scan or walk has just passed the other way.
//!
//! In `[>>]+[<<]` the first loop leaves a *trail* of cells that are not zero. It marks where the trail
//! starts, and the second loop goes straight there:
//!
//! ```text
//! mark [0] going right; scan [0] by 2; [0] = 1; scan [0] by -2, jumping after 0
//! ```
//!
//! The far end of a trail is the mark, which is known at run time; there is one for each direction.
//! The near end is known here, as an offset, and a store that may be of zero pushes it back. A mark
//! just past the near end makes any trail true by making it empty, so where two ways meet and only
//! one has a trail, the other is given such a mark.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::ir::{Region, Statement, Variable, Write};

/// The most cells that a scan tries one by one on its way to a trail.
const MOST_PROBES: i32 = 3;

pub(super) fn follow(body: &mut Vec<Statement>) {
    // The first round finds the trails that each loop leaves for its next turn.
    let mut first = Finder::default();
    first.body(body, &mut Trails::default());
    if first.has_scans {
        let mut second = Finder { at_loop_ends: first.at_loop_ends, ..Finder::default() };
        second.body(body, &mut Trails::default());
        place(body, &second.needed_marks(), &mut 0);
    }
}

/// Every `stride`th cell from the mark to offset `near` is other than zero.
#[derive(Clone, Copy)]
struct Trail {
    stride: i32,
    near: i32,
    source: Source,
}

/// Going left, and going right.
type Trails = [Option<Trail>; 2];

/// Where a mark may come from: a statement, by its number in the order of the text, and a direction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Source(u32, Spot, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Spot {
    Before,
    EndOfBody,
    /// Either of two other sources.
    Meeting,
}

impl Trail {
    /// How many strides `offset` is past the near end, if it is on the trail's line of cells.
    fn past(self, offset: i32) -> Option<i32> {
        ((offset - self.near) % self.stride == 0).then(|| (offset - self.near) / self.stride)
    }

    fn write(&mut self, variable: Variable, is_nonzero: bool) {
        let Variable::Cell(offset) = variable else { return };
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
    at_loop_ends: FxHashMap<u32, Trails>,
    /// The offset that each mark would be made at.
    marks: FxHashMap<Source, i32>,
    meetings: FxHashMap<Source, [Source; 2]>,
    used: Vec<Source>,
}

impl Finder {
    fn body(&mut self, body: &mut [Statement], trails: &mut Trails) {
        for statement in body {
            self.count += 1;
            let number = self.count;
            match statement {
                Statement::Block(block) => {
                    for &(variable, value) in &block.stores {
                        write(trails, variable, value.as_constant().is_some_and(|it| it != 0));
                    }
                }
                Statement::Read { into, .. } => write(trails, *into, false),
                Statement::Shift(distance) => {
                    for trail in trails.iter_mut() {
                        let moved = trail.map(|it| Trail { near: it.near - *distance, ..it });
                        *trail = moved.filter(|it| it.near.abs() < 1 << 16);
                    }
                }
                Statement::Scan(scan) => {
                    self.has_scans = true;
                    scan.jumps_after = self.probes(trails, scan.offset, scan.stride);
                    *trails = self.lay(number, scan.offset, scan.stride);
                }
                Statement::Loop(region) | Statement::If(region) if is_still(region) => {
                    for &(variable, what) in region.effects.writes.iter().flatten() {
                        if !keeps_nonzero(what) {
                            write(trails, variable, false);
                        }
                    }
                }
                Statement::If(region) => self.branch(number, region, trails),
                Statement::Loop(region) => self.repeated(number, region, trails),
                Statement::Check { .. } => {}
                _ => *trails = Trails::default(),
            }
        }
    }

    /// How many cells a scan must try before it is on a trail that leads its way.
    fn probes(&mut self, trails: &Trails, offset: i32, stride: i32) -> Option<u8> {
        let trail = trails[side(-stride)].filter(|trail| trail.stride == -stride)?;
        let probes = trail.past(offset).filter(|&probes| probes <= MOST_PROBES)?;
        self.used.push(trail.source);
        Some(probes.max(0) as u8)
    }

    fn lay(&mut self, number: u32, offset: i32, stride: i32) -> Trails {
        let mut trails = Trails::default();
        let source = Source(number, Spot::Before, side(stride));
        trails[side(stride)] =
            Some(self.empty(Trail { stride, near: offset - stride, source }, source));
        trails
    }

    /// A trail like `like` that is made true by marking it empty at `source`.
    fn empty(&mut self, like: Trail, source: Source) -> Trail {
        self.marks.insert(source, like.near + like.stride);
        Trail { source, ..like }
    }

    /// The shorter of two trails along the same cells.
    fn meet(&mut self, source: Source, first: Trail, second: Trail) -> Trail {
        self.meetings.insert(source, [first.source, second.source]);
        Trail { source, ..if first.lead(second) > Some(0) { second } else { first } }
    }

    fn branch(&mut self, number: u32, region: &mut Region, trails: &mut Trails) {
        let skipped = *trails;
        self.body(&mut region.body, trails);
        for side in 0..2 {
            let source = |spot| Source(number, spot, side);
            let (skipped, taken) = match (skipped[side], trails[side]) {
                (Some(skipped), Some(taken)) if skipped.lead(taken).is_some() => (skipped, taken),
                (Some(skipped), None) => (skipped, self.empty(skipped, source(Spot::EndOfBody))),
                (None, Some(taken)) => (self.empty(taken, source(Spot::Before)), taken),
                // A mark before the branch would spoil the trail that its body may be using.
                _ => {
                    trails[side] = None;
                    continue;
                }
            };
            trails[side] = Some(self.meet(source(Spot::Meeting), skipped, taken));
        }
    }

    fn repeated(&mut self, number: u32, region: &mut Region, trails: &mut Trails) {
        if region.effects.writes.is_some() {
            let walk = leaves_trail(region);
            *trails = walk.map_or_else(Trails::default, |it| self.lay(number, it.0, it.1));
            return;
        }
        let expected = self.at_loop_ends.get(&number).copied().unwrap_or_default();
        let mut entering = Trails::default();
        for side in 0..2 {
            let source = |spot| Source(number, spot, side);
            let usable =
                trails[side].filter(|it| expected[side].is_some_and(|end| it.lead(end).is_some()));
            entering[side] =
                usable.or_else(|| Some(self.empty(expected[side]?, source(Spot::Before))));
            trails[side] = entering[side]
                .zip(expected[side])
                .map(|(first, later)| self.meet(source(Spot::Meeting), first, later));
        }
        let mut end = *trails;
        self.body(&mut region.body, &mut end);
        self.at_loop_ends.insert(number, end);
        for side in 0..2 {
            let Some((head, first)) = trails[side].zip(entering[side]) else { continue };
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

fn write(trails: &mut Trails, variable: Variable, is_nonzero: bool) {
    trails.iter_mut().flatten().for_each(|trail| trail.write(variable, is_nonzero));
}

fn keeps_nonzero(write: Write) -> bool {
    matches!(write, Write::Sets(1..) | Write::Keeps(1..))
}

/// Whether a region has no walk or scan in it, and all its writes are known.
fn is_still(region: &Region) -> bool {
    region.effects.is_balanced() && region.effects.writes.is_some()
}

/// The tested offset and the stride of a walk that clears none of the cells that it has tested.
fn leaves_trail(region: &Region) -> Option<(i32, i32)> {
    let (Variable::Cell(tested), stride) = (region.test.as_variable()?, region.effects.shift?)
    else {
        return None;
    };
    let is_behind =
        |offset: i32| (offset - tested) % stride == 0 && (offset - tested) / stride <= 0;
    let clears = |&(variable, write): &(_, _)| {
        matches!(variable, Variable::Cell(offset) if is_behind(offset)) && !keeps_nonzero(write)
    };
    (!region.effects.writes.as_ref()?.iter().any(clears)).then_some((tested, stride))
}

/// Inserts the marks, numbering statements as [`Finder::body`] does.
fn place(body: &mut Vec<Statement>, marks: &FxHashMap<Source, i32>, count: &mut u32) {
    let at = |number, spot| {
        (0..2).filter_map(move |side| {
            let offset = *marks.get(&Source(number, spot, side))?;
            Some(Statement::Mark { offset, rightwards: side == 1 })
        })
    };
    let mut placed = Vec::with_capacity(body.len());
    for mut statement in body.drain(..) {
        *count += 1;
        let number = *count;
        let is_loop = matches!(statement, Statement::Loop(_));
        match &mut statement {
            Statement::Loop(region) | Statement::If(region)
                if !(is_still(region) || is_loop && region.effects.writes.is_some()) =>
            {
                placed.extend(at(number, Spot::Before));
                place(&mut region.body, marks, count);
                region.body.extend(at(number, Spot::EndOfBody));
            }
            Statement::Loop(_) | Statement::Scan(_) => placed.extend(at(number, Spot::Before)),
            _ => {}
        }
        placed.push(statement);
    }
    *body = placed;
}
