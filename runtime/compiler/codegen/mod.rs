//! The code generator: selects instructions and allocates registers, for every back end alike.
//!
//! Compiled code never calls the host. It leaves through a numbered exit, and the host, which finds
//! in the [`CodeMap`] what the number means, enters it again. Exits lie out of line, at the end.

mod baseline;
mod block;
mod calls;
mod commoning;
mod credit;
mod dispatch;
mod edges;
mod forms;
mod fuel;
mod links;
mod loops;
mod map;
mod moves;
mod paths;
mod registers;
mod round_trips;
mod scans;
mod spills;
mod streams;
mod values;
mod watch;

use std::cell::Cell;

pub(crate) use baseline::{generate_baseline, has_baseline};
pub use map::Shortcut;
pub(crate) use map::{CodeMap, Exit, OsrEntry, Reason, Request, Site, Stretch};
use rustc_hash::FxHashMap;

use crate::abi;
use crate::compiler::backend::{
    Address, Assembler, Field, Instruction, Label, Operand, Operator, Register, Relation, Size,
    Test,
};
use crate::compiler::ir::{
    Compound, Extent, Graph, Mark, Offset, Position, Statement, Unit, Value, Variable,
};
use crate::compiler::{Outline, Plan, Task};
use crate::program::{OpIndex, Program, Region, Width};

/// Flat code is for a grid whose lines are `pitch` cells apart. Other code has no use for that.
pub(crate) fn generate(
    unit: Unit,
    outline: &Outline,
    task: &Task,
    pitch: usize,
    assembler: &mut dyn Assembler,
) -> CodeMap {
    let mut generator = Generator::new(unit.graph, outline, task, pitch, assembler);
    generator.body(&unit.body, None);
    generator.finish()
}

struct Generator<'a> {
    assembler: &'a mut dyn Assembler,
    graph: Graph,
    program: &'a Program,
    machine: abi::Machine,
    plan: &'a Plan,
    region: &'a Region,
    /// The pointer that is in focus at every label.
    home: u8,
    /// The size of a cell.
    size: Size,
    pitch: usize,
    /// For [`CodeMap::furthest`].
    furthest: Cell<u64>,
    registers: registers::Registers,
    labels: u32,
    op_labels: FxHashMap<OpIndex, Label>,
    /// The exit for an op that has no code yet, once anything needs it.
    unlinked: Option<Label>,
    /// Which of the map's lists of pins is in force.
    pins: u32,
    /// Where to go in place of any exit, while memory is out of date; and whether anything does.
    retreat: Option<Label>,
    has_retreated: bool,
    /// In a loop that runs on credit, each factor of its costs and the register that sums it.
    sums: Vec<(Value, Register)>,
    /// The shortcut that is being generated, if any.
    shortcut: Option<Shortcut>,
    /// Instructions for the paths that are seldom taken.
    cold: Vec<Instruction>,
    map: CodeMap,
}

impl<'a> Generator<'a> {
    fn new(
        graph: Graph,
        Outline { program, home, .. }: &'a Outline,
        Task { region, plan, .. }: &'a Task,
        pitch: usize,
        assembler: &'a mut dyn Assembler,
    ) -> Self {
        let size = match plan.width {
            Width::Bits8 => Size::Byte,
            Width::Bits16 => Size::Half,
            Width::Bits32 => Size::Word,
            Width::Bits64 => Size::Long,
        };
        Self {
            registers: registers::Registers::new(assembler.registers(), plan.counting),
            assembler,
            graph,
            program,
            machine: *program.machine(),
            plan,
            region,
            home: *home,
            size,
            pitch,
            furthest: Cell::new(0),
            labels: 0,
            op_labels: FxHashMap::default(),
            unlinked: None,
            pins: 0,
            retreat: None,
            has_retreated: false,
            sums: Vec::new(),
            shortcut: None,
            cold: Vec::new(),
            map: CodeMap { pins: vec![Vec::new()], ..CodeMap::default() },
        }
    }

    /// `tested_next` is the value that will be branched on after `body`, if any.
    fn body(&mut self, body: &[Statement], tested_next: Option<Value>) {
        for (index, statement) in body.iter().enumerate() {
            let tested_next = match body.get(index + 1) {
                Some(Statement::Loop(compound) | Statement::If(compound)) => Some(compound.test),
                Some(_) => None,
                None => tested_next,
            };
            self.statement(statement, tested_next.and_then(Value::as_variable));
        }
    }

    fn statement(&mut self, statement: &Statement, tested_next: Option<Variable>) {
        match *statement {
            Statement::Block(ref block) => self.block(block, tested_next),
            Statement::Shift(distance) => self.shift(distance),
            Statement::Loop(ref compound) => self.repeat(compound),
            Statement::If(ref compound) => self.conditional(compound),
            Statement::Scan(ref scan) => self.scan(scan),
            Statement::Mark(Mark { offset, rightwards }) => {
                self.point(Field::Mark { rightwards }, offset)
            }
            Statement::Anchor(anchor) => self.anchor(anchor),
            Statement::RoundTrip(ref trip) => self.round_trip(trip),
            Statement::Check { at, sides, .. } => self.check(at, sides),
            Statement::Read { at, into } => self.read(at, into),
            Statement::Interpret(at) => {
                self.map.interpreted += 1;
                self.interpret_if(at, |this, exit| this.jump(exit));
            }
            Statement::Deoptimise(at) => {
                let exit = self.deoptimise(at, Reason::Stop);
                self.jump(exit);
            }
            Statement::Wall { at, offset } => self.guard_wall(at, offset),
            Statement::Travel { at, to } => self.travel(at, to),
            Statement::Point { pointer, offset } => self.point(Field::Pointer(pointer), offset),
            Statement::Aim { at, pointer, from, distance } => self.aim(at, pointer, from, distance),
            Statement::Focus(pointer) => self.focus(pointer),
            Statement::Fetch { pointer, into } => self.fetch_through(pointer, into),
            Statement::Put { pointer, from } => self.put_through(pointer, from),
            Statement::Label(at) => self.bind_entry(at),
            Statement::Goto { test, to, unwinds } => self.goto(test, to, unwinds),
            Statement::Dispatch { ref chain, link, .. } => self.dispatch(chain, link),
            Statement::Call { at, callee } => self.call(at, callee),
            Statement::Return { function } => self.return_from(function),
            Statement::SetSlot { slot, function } => self.set_slot(slot, function),
        }
        self.registers.settle();
    }

    fn finish(mut self) -> CodeMap {
        self.mark(None);
        for instruction in std::mem::take(&mut self.cold) {
            self.emit(instruction);
        }
        for (number, exit) in (0..).zip(&self.map.exits) {
            self.assembler.emit(Instruction::Bind(exit.stub));
            self.assembler.emit(Instruction::Exit(number));
        }
        self.map.entries.sort_by_key(|entry| entry.site.at.op);
        CodeMap { furthest: self.furthest.get() as usize, ..self.map }
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    fn bind_entry(&mut self, at: Position) {
        let label = self.label_at(at.op);
        self.bind(label);
        self.mark(Some(at.op));
        self.registers.forget();
        let (site, inside) = (self.site(at, label), Extent::at(at.offset));
        self.map.entries.push(OsrEntry { site, assumes: Box::default(), inside, is_label: true });
    }

    /// Says that the code from here on is that of `op`.
    fn mark(&mut self, op: Option<OpIndex>) {
        let shortcut = self.shortcut;
        let differs = |last: &Stretch| (last.op, last.shortcut) != (op, shortcut);
        if self.plan.explains && self.map.stretches.last().is_none_or(differs) {
            let start = self.label();
            self.bind(start);
            self.map.stretches.push(Stretch { start, op, shortcut });
        }
    }

    /// Says that the code of `generate` is a shortcut of a loop.
    fn as_shortcut(&mut self, of: &Compound, kind: Shortcut, generate: impl FnOnce(&mut Self)) {
        let outer = self.shortcut.replace(kind);
        self.mark(Some(of.head.op));
        generate(self);
        self.shortcut = outer;
        self.mark(Some(of.head.op));
    }

    fn site(&self, at: Position, label: Label) -> Site {
        Site { at, label, pins: self.pins }
    }

    /// A label to jump to with a request, after which the code is entered again at `resume`.
    fn exit(&mut self, at: Position, request: Request, resume: Label) -> Label {
        if let Some(retreat) = self.retreat {
            self.has_retreated = true;
            return retreat;
        }
        let (site, stub) = (self.site(at, resume), self.label());
        self.map.exits.push(Exit { site, request, stub });
        stub
    }

    fn deoptimise(&mut self, at: Position, reason: Reason) -> Label {
        self.exit(at, Request::Deoptimise(reason), Label(0))
    }

    /// Emits the `usual` way of doing an op, which jumps to the label that it is given if it
    /// cannot.
    fn interpret_if(&mut self, at: Position, usual: impl FnOnce(&mut Self, Label)) {
        self.mark(Some(at.op));
        let done = self.label();
        let exit = self.exit(at, Request::Interpret, done);
        usual(self, exit);
        self.bind(done);
        self.registers.forget();
    }

    fn address(&self, variable: Variable) -> Address {
        match variable {
            Variable::Cell(offset) => {
                Address { base: Register::POINTER, offset: self.bytes(offset) }
            }
            Variable::Register(index) => Field::Register(index).address(),
        }
    }

    fn bytes(&self, offset: Offset) -> i32 {
        let cells = offset.cells(self.machine.planes, self.pitch);
        self.furthest.set(self.furthest.get().max(cells.unsigned_abs()));
        cells as i32 * self.size as i32
    }

    #[inline]
    fn emit(&mut self, instruction: Instruction) {
        self.assembler.emit(instruction);
    }

    fn bind(&mut self, label: Label) {
        self.emit(Instruction::Bind(label));
    }

    fn jump(&mut self, label: Label) {
        self.emit(Instruction::Jump(label));
    }

    /// A locked register that holds a word of the context.
    fn load_field(&mut self, field: Field) -> Register {
        let to = self.scratch();
        self.move_long(to, field.address().into());
        to
    }

    fn store_field(&mut self, field: Field, from: Register) {
        self.emit(Instruction::Store { size: Size::Long, to: field.address(), from: from.into() });
    }

    /// The size that cells are computed in.
    fn arithmetic_size(&self) -> Size {
        self.size.max(Size::Word)
    }

    /// Arithmetic on cells. The bits above a cell's may come to hold anything.
    fn compute_cell(&mut self, operator: Operator, to: Register, left: Register, right: Operand) {
        self.emit(Instruction::Compute { size: self.arithmetic_size(), operator, to, left, right });
    }

    /// Arithmetic on addresses and counts, which are longs.
    fn compute_long(&mut self, operator: Operator, to: Register, left: Register, right: Operand) {
        self.emit(Instruction::Compute { size: Size::Long, operator, to, left, right });
    }

    fn move_long(&mut self, to: Register, from: Operand) {
        self.emit(Instruction::Move { size: Size::Long, to, from });
    }

    fn add_long(&mut self, to: Register, left: Register, amount: i32) {
        self.compute_long(Operator::Add, to, left, Operand::Constant(amount.into()));
    }

    /// Branches on how an address compares with one in the context.
    fn branch_on_field(&mut self, left: Register, relation: Relation, field: Field, to: Label) {
        self.branch_on_long(left, relation, field.address().into(), to);
    }

    fn branch_on_long(&mut self, left: Register, relation: Relation, right: Operand, to: Label) {
        let test = Test { size: Size::Long, left: left.into(), relation, right };
        self.emit(Instruction::Branch { test, to });
    }
}
