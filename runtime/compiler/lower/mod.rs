//! Specialisation ops into IR. Runs fold, and moves become offsets, as it goes.
//!
//! `>++>-<<` becomes `[1] = [1] + 2; [2] = [2] - 1`.

mod arithmetic;
mod control;
mod data;
mod moves;
mod nesting;
mod planes;
mod pointers;

use rustc_hash::FxHashMap;

use crate::abi::{Code, Op, OperandKind, Shape};
use crate::compiler::Counting;
use crate::compiler::Level;
use crate::compiler::Plan;
use crate::compiler::ir::{self, Block, Compound, Cost, Meter, Offset, Position, Statement};
use crate::program::index;
use crate::program::{OpIndex, Program, ends_run};
pub(crate) use planes::can_be_flat;
use pointers::Ties;

/// Takes each loop as it closes, so that the many small loops of a large program can be optimised
/// away before they take up memory.
pub(crate) trait Builder {
    fn graph(&mut self) -> &mut ir::Graph;

    /// Appends a loop to `body`, in the best form that can be found for it.
    fn add_loop(&mut self, compound: Compound, body: &mut Vec<Statement>);
}

/// Lowers a program, and gives the position that it starts at.
pub(crate) fn lower(
    program: &Program,
    plan: &Plan,
    builder: &mut impl Builder,
) -> (Position, Vec<Statement>) {
    let (ops, machine) = (program.ops(), program.machine());
    let home = ops.iter().find_map(|op| pointers_of(op).next()).unwrap_or(0);
    let has_many = machine.pointers > 1 && ops.iter().flat_map(pointers_of).any(|it| it != home);
    let can_refocus = has_many && machine.shape == Shape::LINE;
    let structured = nesting::structured(program, |operand| match operand.kind() {
        OperandKind::Cell(pointer) => can_refocus || pointer == home,
        kind => kind != OperandKind::Constant,
    });
    let mut lowering = Lowering {
        program,
        plan,
        builder,
        structured,
        bodies: nesting::Bodies::new(),
        has_calls: program.has_calls(),
        home,
        all_ties: can_refocus.then(|| pointers::analyse(program)),
        ties: Ties::none(machine.pointers),
        at: Position { op: 0, focus: home, offset: Offset::ZERO, is_counted: false },
        body: Vec::new(),
        is_open: false,
        outer: Vec::new(),
    };
    let start = lowering.at;
    for (at, op) in (0..).zip(ops) {
        lowering.at.op = at;
        lowering.op(op);
    }
    lowering.halt();
    (start, lowering.body)
}

fn pointers_of(op: &Op) -> impl Iterator<Item = u8> {
    let is_cell = |operand: &crate::abi::Operand| matches!(operand.kind(), OperandKind::Cell(_));
    [op.left, op.target, op.right, op.extra].into_iter().filter(is_cell).map(index)
}

struct Lowering<'a, B> {
    program: &'a Program,
    plan: &'a Plan,
    builder: &'a mut B,
    structured: Vec<bool>,
    bodies: nesting::Bodies,
    has_calls: bool,
    /// The pointer that is in focus at every label.
    home: u8,
    all_ties: Option<FxHashMap<OpIndex, Ties>>,
    ties: Ties,
    /// The op being lowered, and where the pointer in focus is before it.
    at: Position,
    /// The statements so far of the innermost open loop.
    body: Vec<Statement>,
    /// Whether the last of them is a block that more ops may join.
    is_open: bool,
    /// The open loops, each holding for now the statements before it.
    outer: Vec<Compound>,
}

impl<B: Builder> Lowering<'_, B> {
    fn op(&mut self, op: &Op) {
        self.is_open &= self.plan.level > Level::O0;
        if let Some(all) = self.all_ties.as_ref().filter(|_| self.starts_run()) {
            let none = || Ties::none(self.program.machine().pointers);
            self.ties = all.get(&self.at.op).cloned().unwrap_or_else(none);
        }
        if self.plan.breakpoints.binary_search(&self.at.op).is_ok() {
            self.push(Statement::Deoptimise(self.at));
        }
        match op.code {
            Code::NOTHING => self.account(op),
            Code::MOVE => self.slide(op),
            Code::MOVE_ROW | Code::MOVE_PLANE | Code::SET_PLANE => self.travel(op),
            Code::READ => self.read(op),
            Code::WRITE => self.write(op),
            _ if ends_run(op) || op.code == Code::SET_SLOT => self.control(op),
            _ => self.compute(op),
        }
    }

    fn starts_run(&self) -> bool {
        self.program.starts_run(self.at.op)
    }

    /// The block that the op being lowered joins.
    #[inline]
    fn block(&mut self) -> (&mut Block, &mut ir::Graph) {
        if !self.is_open {
            self.body.push(Statement::Block(Block::new(self.at)));
            self.is_open = true;
        }
        match self.body.last_mut() {
            Some(Statement::Block(block)) => (block, self.builder.graph()),
            _ => unreachable!("an open block is last"),
        }
    }

    /// Accounts for `op`. Whatever the op needs that could deoptimise must come before this.
    #[inline]
    fn account(&mut self, op: &Op) {
        if self.is_open && self.block().0.is_full(0) {
            self.is_open = false;
        }
        if self.plan.counting == Counting::Nothing {
            return;
        }
        let tally = (self.plan.counting == Counting::Tallies && self.starts_run())
            .then_some((Meter::Tally(self.at.op), 1));
        let steps = (Meter::Steps, u64::from(op.steps) * u64::from(op.repeat));
        let (block, graph) = self.block();
        for (meter, times) in tally.into_iter().chain([steps]) {
            block.add_cost(Cost { meter, times, factors: Default::default() }, graph);
        }
    }

    fn push(&mut self, statement: Statement) {
        self.body.push(statement);
        self.is_open = false;
    }

    /// Leaves `op` to the interpreter.
    fn interpret(&mut self, op: &Op) {
        self.account(op);
        self.push(Statement::Interpret(self.at));
    }
}
