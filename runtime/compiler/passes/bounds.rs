//! Places the few checks that keep the pointer on a line that grows, and that poll the ticker.
//!
//! `+[>>+]` checks the right end once a turn; `[->>]` only once it has ended, since it cannot get
//! past the cells that were written before it. Between checks the code strays a bounded distance, its
//! *reach*, and the line keeps more than that in hand.

use crate::abi::Shape;
use crate::compiler::ir::{
    Displacement, Extent, Region, Relay, Scan, Sides, Statement, Turns, Variable,
};

/// The pointer is checked once it may have drifted this far, so that the reach stays modest.
const FURTHEST: i64 = 1 << 16;

/// Places the checks, and gives the reach, and the span of all offsets.
pub(super) fn place_checks(body: &mut [Statement], shape: Shape) -> (u64, Extent) {
    let mut placer = Placer { shape, reach: 1, span: Extent::at(0) };
    placer.body(body, &mut Drift::default());
    (placer.reach, placer.span)
}

/// How far beyond the comfortable cells the pointer may be, on each side.
#[derive(Clone, Copy, Default)]
struct Drift {
    left: i64,
    right: i64,
}

impl Drift {
    fn or(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.max(other.right) }
    }

    fn shifted(self, distance: i32) -> Self {
        let columns = i64::from(Displacement::of(distance).columns);
        Self { left: self.left - columns, right: self.right + columns }
    }

    fn beyond(self, distance: i64) -> Sides {
        Sides { left: self.left > distance, right: self.right > distance }
    }
}

struct Placer {
    shape: Shape,
    reach: u64,
    span: Extent,
}

impl Placer {
    fn body(&mut self, body: &mut [Statement], drift: &mut Drift) {
        for statement in body {
            match statement {
                Statement::Block(block) => self.visit(block.reach(), *drift),
                Statement::Shift(distance) => {
                    *drift = drift.shifted(*distance);
                    self.visit(Extent::at(0), *drift);
                }
                Statement::Scan(scan) => self.scan(scan, drift),
                Statement::If(region) => {
                    let before = *drift;
                    self.visit(Extent::at(region.head.offset), before);
                    self.body(&mut region.body, drift);
                    self.leave(region, before, drift);
                }
                Statement::Loop(region) => self.repeated(region, drift),
                Statement::Check { sides, polls, .. } => {
                    *sides = self.check(drift.beyond(0), drift);
                    sides.right |= *polls;
                }
                Statement::Mark { offset, .. } => self.visit(Extent::at(*offset), *drift),
                Statement::Focus(_) => *drift = Drift { left: 1, right: 1 },
                Statement::Interpret(_) | Statement::Label(_) => *drift = Drift::default(),
                _ => {}
            }
        }
    }

    fn scan(&mut self, scan: &mut Scan, drift: &mut Drift) {
        // Where a jump lands is not known here, so there is no such thing as a short one.
        let turns = if scan.jumps_after.is_some() { 0 } else { Scan::SHORT.into() };
        let distance = turns * i64::from(scan.stride);
        let short =
            Drift { left: drift.left + (-distance).max(0), right: drift.right + distance.max(0) };
        self.visit(scan.turn.extent.union(Extent::at(scan.offset)), short);
        scan.far_check = self.check(ahead(scan.stride), drift);
        if turns > 0 {
            *drift = drift.or(short);
            scan.end_check = self.check(drift.beyond(FURTHEST), drift);
        }
    }

    fn repeated(&mut self, region: &mut Region, drift: &mut Drift) {
        let before = *drift;
        self.visit(Extent::at(region.head.offset), before);
        if let Some(stride) = bounded_walk(region) {
            self.turn(region, drift);
            *drift = before;
            region.exit_check = self.check(ahead(stride), drift);
            return self.leave(region, before, drift);
        }
        let head = Drift { left: before.left.max(0), right: 0 };
        *drift = head;
        self.turn(region, drift);
        let left = self.shape == Shape::LINE && drift.left > head.left;
        region.head_check = Sides { left, right: true };
        self.leave(region, before, drift);
    }

    /// Follows one turn of a loop, whichever way it is taken.
    fn turn(&mut self, region: &mut Region, drift: &mut Drift) {
        let head = *drift;
        self.body(&mut region.body, drift);
        if let Some(Turns::Relay(relay)) = region.turns.as_deref()
            && relay.sought().is_some()
        {
            *drift = drift.or(drift.shifted(relay.stride.signum() * Relay::LEAP));
            self.visit(relay.first.reach(), *drift);
        }
        for turn in region.straight_turns() {
            self.visit(turn.block.reach(), head);
            *drift = drift.or(head.shifted(turn.shift));
        }
    }

    fn leave(&mut self, region: &mut Region, before: Drift, drift: &mut Drift) {
        *drift = drift.or(before);
        self.visit(Extent::at(region.head.offset), *drift);
        if region.after.is_some() {
            region.end_check = self.check(drift.beyond(FURTHEST), drift);
        }
    }

    /// Checks `sides`, of which it gives those that need code: a hard edge has guards of its own.
    fn check(&self, sides: Sides, drift: &mut Drift) -> Sides {
        drift.left = if sides.left { 0 } else { drift.left };
        drift.right = if sides.right { 0 } else { drift.right };
        let (left, right) = (self.shape == Shape::LINE, self.shape != Shape::GRID);
        Sides { left: sides.left && left, right: sides.right && right }
    }

    fn visit(&mut self, extent: Extent, drift: Drift) {
        self.span = self.span.union(extent);
        let strayed = drift.left.max(drift.right).max(0) as u64;
        self.reach = self.reach.max(strayed + u64::from(extent.columns_out()));
    }
}

fn ahead(stride: i32) -> Sides {
    Sides { left: stride < 0, right: stride > 0 }
}

/// The stride of a loop that walks without writing any cell that it is yet to test.
fn bounded_walk(region: &Region) -> Option<i32> {
    let stride = region.effects.shift.filter(|&stride| stride != 0)?;
    let Variable::Cell(tested) = region.test.as_variable()? else { return None };
    let is_ahead = |variable| match variable {
        Variable::Cell(at) => (at - tested) % stride == 0 && (at - tested) / stride > 0,
        Variable::Register(_) => false,
    };
    region.effects.writes.as_ref()?.iter().all(|write| !is_ahead(write.0)).then_some(stride)
}
