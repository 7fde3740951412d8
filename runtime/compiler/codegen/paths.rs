//! The straight paths that stand for most turns of a loop, and the tests that choose among them.

use super::Generator;
use crate::compiler::backend::{Field, Label, Register, Relation};
use crate::compiler::ir::{Paths, Region, Turn};

/// Where a path can lead.
#[derive(Clone, Copy)]
struct Targets {
    /// Before the loop's check, and after it.
    head: Label,
    forks: Label,
    body: Label,
    exit: Label,
}

impl Generator<'_> {
    /// Emits the paths of a loop, after its check. Turns that take none go on to what follows.
    pub(super) fn paths(&mut self, region: &Region, paths: &Paths, head: Label, exit: Label) {
        let targets = Targets { head, forks: self.label(), body: self.label(), exit };
        self.bind(targets.forks);
        self.fork(region, paths, targets);
        self.bind(targets.body);
        self.map.paths.push((targets.forks, targets.body));
        self.registers.forget();
    }

    fn fork(&mut self, region: &Region, paths: &Paths, targets: Targets) {
        match paths {
            Paths::Rare => self.jump(targets.body),
            Paths::Turn(turn) => self.straight_turn(region, turn, targets),
            Paths::Fork { test, usual, other } if matches!(**other, Paths::Rare) => {
                self.branch(*test, true, targets.body);
                self.fork(region, usual, targets);
            }
            Paths::Fork { test, usual, other } => {
                let otherwise = self.label();
                self.branch(*test, true, otherwise);
                let at_fork = self.registers.mirrors();
                self.fork(region, usual, targets);
                self.bind(otherwise);
                self.registers.restore(&at_fork);
                self.fork(region, other, targets);
            }
        }
    }

    /// A turn can only have come near the end that it moves towards, so it checks just that one.
    fn straight_turn(&mut self, region: &Region, turn: &Turn, targets: Targets) {
        self.block(&turn.block, None);
        self.registers.settle();
        self.body(&turn.marks, None);
        if turn.shift != 0 {
            self.shift(turn.shift);
        }
        let (is_checked, relation, end) = match turn.shift < 0 {
            true => (region.head_check.left, Relation::NotBelow, Field::Low),
            false => (region.head_check.right, Relation::Below, Field::High),
        };
        if is_checked {
            self.branch(turn.test, true, targets.exit);
            self.branch_on_field(Register::POINTER, relation, end, targets.forks);
            self.jump(targets.head);
        } else {
            self.branch(turn.test, false, targets.forks);
            self.jump(targets.exit);
        }
    }
}
