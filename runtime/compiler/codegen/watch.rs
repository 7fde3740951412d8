//! Leaves a block to the interpreter if it could meet a watchpoint.
//!
//! One branch tells that the watched cell is none of those that the block changes. If it is one,
//! the block's [excursions](Meter::Excursion) say how far it goes, which may be too little to matter.

use super::{Generator, Reason};
use crate::compiler::backend::{Emit, Field, Label, Operand, Operator, Register, Relation};
use crate::compiler::ir::{self, Block, Cost, Meter, Offset, Value, Variable};

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Up,
    Down,
    Anywhere,
}

/// How far a cost takes its cell one way, if at all.
fn distance(cost: &Cost, way: Way) -> Option<Cost> {
    let each = match (cost.meter, way) {
        (Meter::Excursion(_, excursion), Way::Up) => excursion.up as u64,
        (Meter::Excursion(_, excursion), Way::Down) => excursion.down as u64,
        (Meter::Overwrite(_), Way::Anywhere) => 1,
        _ => 0,
    };
    (each > 0).then(|| Cost { times: cost.times.saturating_mul(each), ..cost.clone() })
}

impl Generator<'_> {
    pub(super) fn watch(&mut self, block: &Block) {
        let mut cells = Vec::from_iter(block.costs.iter().filter_map(|cost| cost.meter.cell()));
        cells.sort_by_key(|&cell| self.bytes(cell));
        cells.dedup();
        let (Some(&first), Some(&last)) = (cells.first(), cells.last()) else { return };
        let (exit, distance) = (self.deoptimise(block.start, Reason::Stop), self.scratch());
        self.add_long(distance, Register::POINTER, self.bytes(last));
        self.compute_long(Operator::Subtract, distance, distance, Field::Watched.address().into());
        let span =
            Operand::Constant(i64::from(self.bytes(last)) - i64::from(self.bytes(first)) + 1);
        // Where memory is out of date the exit only leads to code where it is not.
        if self.fallback.is_some() {
            self.branch_on_long(distance, Relation::Below, span, exit);
            return self.registers.settle();
        }
        let end = self.label();
        self.branch_on_long(distance, Relation::NotBelow, span, end);
        self.registers.settle();
        let passed = self.registers.mirrors();
        cells.into_iter().for_each(|cell| self.watch_cell(block, cell, exit));
        self.bind(end);
        self.registers.meet(&passed);
    }

    fn watch_cell(&mut self, block: &Block, cell: Offset, exit: Label) {
        let (address, other) = (self.scratch(), self.label());
        self.add_long(address, Register::POINTER, self.bytes(cell));
        self.branch_on_field(address, Relation::Unequal, Field::Watched, other);
        self.registers.settle();
        let passed = self.registers.mirrors();
        for way in [Way::Up, Way::Down, Way::Anywhere] {
            let costs = block.costs.iter().filter(|cost| cost.meter.cell() == Some(cell));
            let costs = Vec::from_iter(costs.filter_map(|cost| distance(cost, way)));
            if !costs.is_empty() {
                let room = self.room_to_change(cell, way);
                self.branch_if_more(&costs, room, exit);
            }
        }
        self.bind(other);
        self.registers.meet(&passed);
    }

    /// How far a cell can go one way without meeting the watchpoint.
    fn room_to_change(&mut self, cell: Offset, way: Way) -> Value {
        let quiet = self.plan.watchpoint.as_ref().and_then(|it| it.quiet_values(self.plan.width));
        let Some((first, more)) = quiet.filter(|_| way != Way::Anywhere) else {
            return Value::ZERO;
        };
        let graph = &mut self.graph;
        let (below, more) =
            (graph.offset(Variable::Cell(cell).into(), first.wrapping_neg()), graph.constant(more));
        let room = if way == Way::Up { graph.subtract(more, below) } else { below };
        let is_met = graph.binary(ir::Operator::Below, more, below);
        graph.select(is_met, Value::ZERO, room)
    }
}
