//! Applies the [instruments](crate::compiler::instruments) to baseline code.
//!
//! Each straight stretch of ops, and each counting loop, is preceded by a block that has its guards and
//! costs and none of its stores. If that block does not deoptimise, the plain code after it is safe.

use std::ops::Range;

use super::state::{Baseline, Kind};
use crate::compiler::instruments;
use crate::compiler::ir::{Block, Offset, Primitive, Recurrence, Value, Variable};
use crate::program::{CountingLoop, OpIndex, amount};

impl Baseline<'_> {
    /// Guards and counts the first few of `ops`.
    pub(super) fn guard_stretch(&mut self, ops: Range<OpIndex>) {
        if self.instruments.stops_at(ops.start) {
            self.flush();
            self.code.primitive(self.position(ops.start), Primitive::Deoptimise);
        }
        let block;
        (block, self.guarded_until) = self.stretch(ops);
        self.emit_guards(block);
    }

    /// Guards and counts all the iterations of a loop whose bracket has been counted. Says whether it could.
    pub(super) fn guard_loop(&mut self, open: OpIndex, counting: &CountingLoop) -> bool {
        if !self.instruments.are_needed() {
            return true;
        }
        let (iteration, end) = self.stretch(open + 1..open + counting.length + 1);
        if end <= open + counting.length || self.instruments.stops_at(open + 1) {
            return false;
        }
        let (known, edges) = (self.constant(self.offset), self.code.plan.edges);
        let (counter, graph) = (Variable::Cell(Offset::along(self.offset)), &mut self.code.graph);
        let counter = known.map_or(counter.into(), |it| graph.constant(it));
        let trips = graph.scale(counter, counting.trips_per_unit);
        let all = Recurrence::of(&iteration, graph)
            .and_then(|it| it.repeat(&iteration, trips, edges, graph));
        let Some(mut all) = all else { return false };
        all.start = self.bracket(open);
        self.emit_guards(all);
        true
    }

    /// The block for as many of `ops` as no exit or label comes between, and the op after those.
    fn stretch(&mut self, ops: Range<OpIndex>) -> (Block, OpIndex) {
        let (mut block, mut offset, instruments) =
            (Block::new(self.position(ops.start)), self.offset, self.instruments);
        for at in ops.clone() {
            let (op, kind) = (&self.ops[at], self.kind(at));
            let may_exit =
                kind == Kind::Write || self.needs_pointer(kind, offset) || instruments.stops_at(at);
            if at > ops.start && (may_exit || block.is_full(1)) {
                return (block, at);
            }
            offset += if kind == Kind::Move { amount(op) as i32 } else { 0 };
            let (cell, graph) = (Variable::Cell(Offset::along(offset)), &mut self.code.graph);
            instruments.count(at, &mut block);
            match kind {
                Kind::Move => instruments::visit(cell, &mut block),
                Kind::Add if instruments.look_at_values() => {
                    let old = block.get(cell);
                    instruments.check_overflow(op, [old, Value::ZERO], &mut block, graph);
                    instruments.watch(at, cell, Some(amount(op)), &mut block, graph);
                    block.set(cell, graph.offset(old, amount(op) as u64), graph);
                }
                Kind::Nothing | Kind::Add | Kind::Write => {}
                Kind::Read => {
                    instruments.watch(at, cell, None, &mut block, graph);
                    return (block, at + 1);
                }
                Kind::Open | Kind::Close | Kind::Other => return (block, at + 1),
            }
        }
        (block, ops.end)
    }

    fn emit_guards(&mut self, mut block: Block) {
        block.drop_stores(|_, _| true, &self.code.graph);
        let is_idle = block.costs.is_empty() && block.guards.is_empty();
        if !is_idle || self.code.may_cross(block.extent, block.inside) {
            self.flush();
            self.code.block(&block, None);
            self.code.registers.forget();
        }
    }
}
