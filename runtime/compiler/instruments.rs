//! What a run asks of its code besides the program's own work: fuel, tallies, walls, overflow,
//! breakpoints and a watchpoint.
//!
//! Each is one function here, which adds guards or costs to a block. Lowering and the baseline compiler
//! both call them. The passes carry guards and costs along without knowing what they are for, and the
//! code generator makes a block deoptimise before it changes anything.

use super::ir::{Block, Cost, Edges, Excursion, Extent, Graph, Guard, Meter, Value, Variable};
use super::{Counting, Plan};
use crate::abi::{Code, Op, Operand};
use crate::program::{OpIndex, Overflow, Program, amount, steps};

#[derive(Clone, Copy)]
pub(super) struct Instruments<'a> {
    pub program: &'a Program,
    pub plan: &'a Plan,
}

/// Walls, the ends of a tape and the sides of a canvas: a block is guarded wherever its extent may
/// cross one.
#[inline]
pub(super) fn visit(variable: Variable, block: &mut Block) {
    if let Variable::Cell(offset) = variable {
        block.extent = block.extent.union(Extent::at(offset));
    }
}

impl Instruments<'_> {
    /// Whether any of them needs code.
    pub fn are_needed(self) -> bool {
        self.counts()
            || self.look_at_values()
            || self.plan.edges != Edges::Open
            || !self.plan.breakpoints.is_empty()
    }

    /// Whether any of them depends on what is added to the cells.
    pub fn look_at_values(self) -> bool {
        self.plan.watchpoint.is_some() || self.program.rules().overflow == Overflow::Error
    }

    #[inline]
    pub fn counts(self) -> bool {
        self.plan.counting != Counting::Nothing
    }

    /// Breakpoints: whether code must deoptimise before an op.
    #[inline]
    pub fn stops_at(self, at: OpIndex) -> bool {
        self.plan.breakpoints.binary_search(&at).is_ok()
    }

    /// Fuel and tallies: the block pays for an op.
    #[inline]
    pub fn count(self, at: OpIndex, block: &mut Block) {
        let Self { program, plan } = self;
        if plan.counting == Counting::Tallies
            && program.starts_run(at)
            && program.innermost_loop_before(at).is_none()
        {
            block.count(Meter::Tally(at), 1);
        }
        if self.counts() {
            block.count(Meter::Steps, steps(&program.packed()[at]));
        }
    }

    /// Overflow as a fault: the block is guarded against a sum or a difference that is out of range.
    pub fn check_overflow(
        self,
        op: &Op,
        [left, right]: [Value; 2],
        block: &mut Block,
        graph: &mut Graph,
    ) {
        if !self.program.rules().checks(op) {
            return;
        }
        let (mut need, mut rises) = (right, op.code == Code::ADD);
        if op.right == Operand::CONSTANT {
            if amount(op).unsigned_abs() > graph.width.largest() {
                return block.add_guard(Guard::fault(Value::ONE, Value::ZERO), graph);
            }
            (need, rises) = (graph.constant(amount(op).unsigned_abs()), amount(op) > 0);
        }
        let room = if rises { graph.subtract(graph.constant(u64::MAX), left) } else { left };
        block.add_guard(Guard::fault(need, room), graph);
    }

    /// A watchpoint: the block measures how far an op takes a variable. That is known if it has `added` a
    /// constant.
    #[inline]
    pub fn watch(
        self,
        at: OpIndex,
        variable: Variable,
        added: Option<i64>,
        block: &mut Block,
        graph: &Graph,
    ) {
        let (Some(_), Variable::Cell(cell)) = (&self.plan.watchpoint, variable) else { return };
        // A command of several ops is judged as a whole, which only the interpreter can do.
        let is_whole_command = self.program.packed().from(at).take(2).all(|op| op.steps != 0);
        let excursion = added.filter(|_| is_whole_command).map(Excursion::by);
        let meter = excursion.map_or(Meter::Overwrite(cell), |it| Meter::Excursion(cell, it));
        block.add_cost(Cost::fixed(meter, 1), graph);
    }
}
