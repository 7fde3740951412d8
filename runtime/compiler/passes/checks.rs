//! Places the few checks that keep the pointer on a line that grows, and that serve as
//! safepoints.
//!
//! `+[>>+]` checks the right end once an iteration; `[->>]` only once it has ended, since it cannot
//! get past the cells that were written before it. Between checks the code goes only a bounded
//! distance, its *reach*, and the line keeps a multiple of that as slack.

use super::Optimiser;
use crate::compiler::backend::Seek;
use crate::compiler::ir::{
    Compound, Drift, Edges, Extent, Offset, Primitive, Scan, Sides, Specialisation, Statement,
    Strided,
};
use crate::machine::Reach;

/// Places the checks, and notes the reach of the code and the span of all its offsets.
pub fn place(body: &mut [Statement], optimiser: &mut Optimiser) {
    let mut placer =
        Placer { edges: optimiser.plan.edges, reach: 1, stride: 0, span: Extent::at(Offset::ZERO) };
    placer.body(body, &mut Drift::default());
    optimiser.reach = Reach { cells: placer.reach as usize, stride: placer.stride as usize };
    optimiser.span = placer.span;
}

struct Placer {
    edges: Edges,
    reach: u64,
    /// The longest of any loop that is not checked until it ends.
    stride: u32,
    span: Extent,
}

impl Placer {
    fn body(&mut self, body: &mut [Statement], drift: &mut Drift) {
        for statement in body {
            match statement {
                Statement::Block(block) => self.visit(block.reach(), *drift),
                Statement::Shift(distance) => {
                    *drift = drift.shifted(*distance);
                    self.visit(Extent::at(Offset::ZERO), *drift);
                }
                Statement::Scan(scan) => self.scan(scan, drift),
                Statement::If(compound) => {
                    let before = *drift;
                    self.visit(Extent::at(compound.head.offset), before);
                    self.body(&mut compound.body, drift);
                    self.leave(compound, before, drift);
                }
                Statement::Loop(compound) => self.repeated(compound, drift),
                Statement::Check { sides, polls, .. } => {
                    *sides = self.check(drift.beyond(0), drift);
                    sides.right |= *polls;
                }
                Statement::Mark(mark) => self.visit(Extent::at(mark.offset), *drift),
                Statement::Dispatch { chain, .. } => self.visit(chain.extent, *drift),
                Statement::Primitive(_, Primitive::Focus(_)) => {
                    *drift = Drift { left: 1, right: 1 }
                }
                Statement::Primitive(_, Primitive::Interpret | Primitive::Label) => {
                    *drift = Drift::default()
                }
                _ => {}
            }
        }
    }

    fn scan(&mut self, scan: &mut Scan, drift: &mut Drift) {
        // Where a jump lands is not known here, so there is no such thing as a short one.
        let iterations = if scan.jumps_after.is_some() { 0 } else { Scan::SHORT.into() };
        let distance = iterations * i64::from(scan.stride);
        let short =
            Drift { left: drift.left + (-distance).max(0), right: drift.right + distance.max(0) };
        self.visit(scan.iteration.extent.union(Extent::at(scan.offset)), short);
        self.stride = self.stride.max(scan.stride.unsigned_abs());
        scan.far_check = self.check(ahead(scan.stride), drift);
        if iterations > 0 {
            *drift = drift.or(short);
            scan.end_check = self.check(drift.beyond(Drift::MOST), drift);
        }
    }

    fn repeated(&mut self, compound: &mut Compound, drift: &mut Drift) {
        let before = *drift;
        self.visit(Extent::at(compound.head.offset), before);
        // A loop that can cross a gap needs the check at its head, to find where one begins.
        let bounded =
            Strided::of(compound).filter(|it| it.is_bounded() && compound.lanes.is_none());
        if let Some(Strided { stride, .. }) = bounded {
            self.stride = self.stride.max(stride.columns().unsigned_abs());
            self.iteration(compound, drift);
            *drift = before;
            compound.exit_check = self.check(ahead(stride.columns()), drift);
            // Looking ahead for a zero stands in for a guard against the wall, but not against a gap.
            let looks_ahead = matches!(compound.specialisation.as_deref(), Some(Specialisation::Commoning(it)) if it.lookahead.is_some());
            compound.exit_check.left |=
                looks_ahead && self.edges == Edges::Wall && stride.columns() < 0;
            return self.leave(compound, before, drift);
        }
        let head = Drift { left: before.left.max(0), right: 0 };
        *drift = head;
        self.iteration(compound, drift);
        let left = (!self.edges.has_left() || compound.lanes.is_some()) && drift.left > head.left;
        compound.head_check = Sides { left, right: true };
        self.leave(compound, before, drift);
    }

    /// Follows one iteration of a loop, whichever way it is taken.
    fn iteration(&mut self, compound: &mut Compound, drift: &mut Drift) {
        let head = *drift;
        self.body(&mut compound.body, drift);
        if let Some(Specialisation::Commoning(commoning)) = compound.specialisation.as_deref()
            && commoning.sought().is_some()
        {
            let leap = commoning.stride.columns().signum() * Seek::MOST_BYTES;
            *drift = drift.or(drift.shifted(Offset::along(leap)));
            self.visit(commoning.first.reach(), *drift);
        }
        for iteration in compound.straight_iterations() {
            self.visit(iteration.block.reach(), head);
            *drift = drift.or(head.shifted(iteration.shift));
        }
    }

    fn leave(&mut self, compound: &mut Compound, before: Drift, drift: &mut Drift) {
        *drift = drift.or(before);
        self.visit(Extent::at(compound.head.offset), *drift);
        if compound.after.is_some() {
            compound.end_check = self.check(drift.beyond(Drift::MOST), drift);
        }
    }

    /// Checks `sides`, and gives those of them that need code.
    fn check(&self, sides: Sides, drift: &mut Drift) -> Sides {
        *drift = drift.checked(sides);
        sides.open_under(self.edges)
    }

    fn visit(&mut self, extent: Extent, drift: Drift) {
        self.span = self.span.union(extent);
        self.reach = self.reach.max(drift.furthest() + u64::from(extent.columns_out()));
    }
}

fn ahead(stride: i32) -> Sides {
    Sides { left: stride < 0, right: stride > 0 }
}
