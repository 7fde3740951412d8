//! The IR as the body of `main`.
//!
//! Where machine code would deoptimise, this goes to `leave`, and the ops are interpreted up to an
//! entry. Jumps to ops that are known only at run time go to `resume`, which finds the entry.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::functions::{self, Line};
use super::ops::{Effect, Ops, from_p};
use super::values::{condition, exact, loose, number, variable};
use crate::compiler::ir::{
    Block, Callee, Compound, Destination, Edges, Extent, Graph, Offset, Position, Primitive, Sides,
    Statement, Value, Variable,
};
use crate::program::OpIndex;

pub(super) struct Main<'a> {
    ops: Ops<'a>,
    graph: Graph,
    edges: Edges,
    home: u8,
    depth: usize,
    /// Each with the op whose label it is, if it is one; that is kept only if anything goes there.
    lines: Vec<(Line, Option<OpIndex>)>,
    /// The ops that gotos name.
    targets: BTreeSet<OpIndex>,
    entries: BTreeMap<OpIndex, Entry>,
    resumes: bool,
    /// The ops at which it leaves for the interpreter.
    pub exits: BTreeSet<OpIndex>,
    /// The furthest offset that an entry looks at.
    pub reach: u64,
}

struct Entry {
    at: Position,
    /// What would keep a run from entering, given `p`.
    obstacles: Vec<String>,
    is_label: bool,
}

impl<'a> Main<'a> {
    pub fn of(body: &[Statement], (graph, edges): (Graph, Edges), home: u8, ops: Ops<'a>) -> Self {
        let (lines, targets, entries, exits) = Default::default();
        let mut this = Self {
            ops,
            graph,
            edges,
            home,
            depth: 1,
            lines,
            targets,
            entries,
            resumes: false,
            exits,
            reach: 0,
        };
        this.body(body);
        this
    }

    /// The functions that they call, and the statements, which end by going on to what follows.
    pub fn text(mut self) -> (String, String) {
        let (end, interprets) = (self.ops.program.end(), !self.exits.is_empty());
        self.entries.retain(|&op, it| {
            (1..end).contains(&op) && (interprets || self.resumes && it.is_label)
        });
        self.lines.pop_if(|line| line.0.text == "goto done;" && !interprets && !self.resumes);
        let is_wanted = |op: &OpIndex| self.targets.contains(op) || self.entries.contains_key(op);
        let lines = self.lines.into_iter().filter(|line| line.1.as_ref().is_none_or(is_wanted));
        let (parts, mut text) = functions::outline(lines.map(|line| line.0).collect());
        text += if interprets { "leave:\n    next = interpret(next);\n" } else { "" };
        text += if self.resumes { "resume:\n" } else { "" };
        if interprets || self.resumes {
            text += "    switch (next) {\n";
            for (op, Entry { at, obstacles, .. }) in &self.entries {
                let pointer =
                    format!("pointers[{}]{}", at.focus, &from_p(-at.offset.columns())[1..]);
                let _ = match obstacles.join(" || ") {
                    none if none.is_empty() => {
                        writeln!(text, "    case {op}: p = {pointer}; goto op_{op};")
                    }
                    any => writeln!(
                        text,
                        "    case {op}: p = {pointer}; if ({any}) break; goto op_{op};"
                    ),
                };
            }
            let _ = writeln!(text, "    case {end}: goto done;\n    }}");
            text += if interprets { "    goto leave;\n" } else { "" };
        }
        text += if text.contains("goto done;") { "done:\n" } else { "" };
        (parts, text)
    }

    fn line(&mut self, text: &str) {
        self.lines.push((Line { depth: self.depth, text: text.into() }, None));
    }

    fn braced(&mut self, opening: &str, contents: impl FnOnce(&mut Self)) {
        self.line(opening);
        self.depth += 1;
        contents(self);
        self.depth -= 1;
        self.line("}");
    }

    fn body(&mut self, body: &[Statement]) {
        body.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match *statement {
            Statement::Block(ref block) => self.block(block),
            Statement::Shift(distance) => self.line(&shift(distance.columns())),
            Statement::Loop(ref compound) => self.compound("while", compound),
            Statement::If(ref compound) => self.compound("if", compound),
            Statement::Scan(ref scan) => {
                let (test, step) = (variable(Variable::Cell(scan.offset)), shift(scan.stride));
                match self.edges.may_cross(scan.iteration.extent, scan.iteration.inside) {
                    true => self.braced(&format!("while ({test}) {{"), |this| {
                        this.block(&scan.iteration);
                        this.line(&step);
                    }),
                    false => self.line(&format!("while ({test}) {step}")),
                }
                self.check(scan.far_check, scan.end_check);
            }
            Statement::Check { sides, .. } => self.check(sides, Sides::NONE),
            Statement::Primitive(at, primitive) => self.primitive(at, primitive),
            _ => unreachable!("the plan has no pass that makes any other"),
        }
    }

    fn primitive(&mut self, at: Position, primitive: Primitive) {
        let (end, program) = (self.ops.program.end(), self.ops.program);
        let line = match primitive {
            Primitive::Read { into } => format!("{0} = read_byte({0});", variable(into)),
            Primitive::Travel(Destination::PlanesOn(count)) => {
                format!("p = travel(p, 0, 0, plane(p) + {count});")
            }
            Primitive::Call(Callee::Function(function)) => {
                let Effect::Goes(call) = self.ops.effect(at.op) else {
                    unreachable!("a call jumps")
                };
                self.targets.insert(function + 1);
                format!("{call}; goto op_{};", function + 1)
            }
            Primitive::Interpret
            | Primitive::Travel(_)
            | Primitive::Aim { .. }
            | Primitive::Call(_) => match (Ops { held: Some(at), ..self.ops }).effect(at.op) {
                Effect::Does(statement) => statement,
                Effect::Goes(next) => self.resume(&next),
            },
            Primitive::Deoptimise if at.op == end => "goto done;".into(),
            Primitive::Point { pointer, offset } => {
                format!("pointers[{pointer}] = {};", from_p(offset.columns()))
            }
            Primitive::Focus(pointer) => format!("p = pointers[{pointer}];"),
            Primitive::Fetch { pointer, into } => {
                format!("{} = *pointers[{pointer}];", variable(into))
            }
            Primitive::Put { pointer, from } => {
                format!("*pointers[{pointer}] = {};", variable(from))
            }
            Primitive::Label => {
                return self.entry(Entry { at, obstacles: Vec::new(), is_label: true });
            }
            Primitive::Goto { test, to, unwinds } => {
                self.targets.insert(to);
                let jump = if unwinds {
                    format!("{{ unwind({}); goto op_{to}; }}", to - 1)
                } else {
                    format!("goto op_{to};")
                };
                self.conditional(test, jump)
            }
            Primitive::Return { function } => {
                let resume = self.resume("calls.frames[calls.depth--].back");
                format!("if (is_in_call({})) {resume}", function.map_or(0, |it| it + 1))
            }
            Primitive::SetSlot { slot, function } => {
                format!("slots[{slot}] = (body){{{}, {}}};", function + 1, program.link(function))
            }
            Primitive::Deoptimise => {
                unreachable!("the plan has no breakpoint, and knows of no move into a wall")
            }
        };
        self.line(&line);
    }

    fn conditional(&self, test: Value, statement: String) -> String {
        if test == Value::ONE {
            statement
        } else {
            format!("if ({}) {statement}", condition(test, &self.graph))
        }
    }

    /// Goes on at an op, from where all ways meet.
    fn resume(&mut self, next: &str) -> String {
        self.resumes = true;
        format!("{{ next = {next}; pointers[{}] = p; goto resume; }}", self.home)
    }

    fn entry(&mut self, entry: Entry) {
        let op = entry.at.op;
        if let std::collections::btree_map::Entry::Vacant(new) = self.entries.entry(op) {
            new.insert(entry);
            self.lines.push((Line { depth: 0, text: format!("op_{op}:;") }, Some(op)));
        }
    }

    fn compound(&mut self, keyword: &str, compound: &Compound) {
        let Ops { places, program, .. } = self.ops;
        let [first, second] = (places.locate)(program.ops()[compound.bracket() as usize].place());
        let between = if places.are_pixels { ',' } else { ':' };
        let remark =
            compound.after.map_or(String::new(), |_| format!(" /* {first}{between}{second} */"));
        self.braced(
            &format!("{keyword} ({}) {{{remark}", condition(compound.test, &self.graph)),
            |this| {
                if keyword == "while" {
                    let (at, width) = (compound.head, this.graph.width);
                    let assumed = compound.assumes.iter().filter(|it| !it.0.is_temporary());
                    let differs = assumed.map(|&(it, value)| {
                        format!("{} != {}", variable(it), number(value, width))
                    });
                    let obstacles = differs.collect();
                    for &(it, _) in &compound.assumes {
                        if let Variable::Cell(offset) = it {
                            this.reach = this.reach.max(offset.columns().unsigned_abs().into());
                        }
                    }
                    this.entry(Entry { at, obstacles, is_label: false });
                }
                // A loop that stays where it is has a check only for the sake of safepoints.
                if !compound.effects.is_balanced() {
                    this.check(compound.head_check, Sides::NONE);
                }
                this.body(&compound.body);
            },
        );
        self.check(compound.exit_check, compound.end_check);
    }

    fn check(&mut self, one: Sides, other: Sides) {
        let left = (one.left || other.left) && !self.edges.has_left();
        let right = (one.right || other.right) && !self.edges.has_right();
        let tests = [(left, "p < first"), (right, "p >= end")]
            .into_iter()
            .filter_map(|it| it.0.then_some(it.1));
        if left || right {
            self.line(&format!("if ({}) overrun();", Vec::from_iter(tests).join(" || ")));
        }
    }

    /// The tests that some of `visits` are beyond a hard edge, which `inside` and `cell` are not.
    fn crossings(
        &self,
        visits: Extent,
        inside: Extent,
        cell: Offset,
    ) -> impl Iterator<Item = String> + use<> {
        let ([low, high], here) =
            ([visits.low, visits.high].map(i64::from), i64::from(cell.columns()));
        let column = format!("column({})", from_p(cell.columns()));
        let [left, right] = match self.edges {
            Edges::Grid => [
                format!("{column} - canvas.left < {}", here - low),
                format!("canvas.right - {column} < {}", high - here),
            ],
            _ => [format!("p - first < {}", -low), format!("end - p <= {high}")],
        };
        let left = (self.edges.has_left() && visits.low < inside.low).then_some(left);
        left.into_iter()
            .chain((self.edges.has_right() && visits.high > inside.high).then_some(right))
    }

    fn block(&mut self, block: &Block) {
        self.guard(block);
        for &value in &block.prints {
            let character = value
                .as_constant()
                .map(|it| it as u8)
                .filter(|it| it.is_ascii_graphic() && *it != b'"' || b" \n".contains(it));
            self.line(&match character {
                Some(character) => format!("put('{}');", character.escape_ascii()),
                None => format!("put((unsigned char){});", exact(value, &self.graph)),
            });
        }
        // Each store waits for those that read its variable. In a cycle, a value is computed early.
        let (mut waiting, mut early, mut lines) = (block.stores.to_vec(), Vec::new(), Vec::new());
        while !waiting.is_empty() {
            let is_read = |it| {
                waiting.iter().any(|other| {
                    other.0 != it && self.graph.mentions(other.1, &mut |read| read == it)
                })
            };
            let free = waiting.iter().position(|store| !is_read(store.0));
            let (target, value) = waiting.remove(free.unwrap_or(0));
            if free.is_some() {
                lines.push(self.assignment(target, value));
            } else {
                lines.push(format!("const cell t{} = {};", early.len(), exact(value, &self.graph)));
                early.push(format!("{} = t{};", variable(target), early.len()));
            }
        }
        let write = |this: &mut Self| lines.iter().chain(&early).for_each(|line| this.line(line));
        if early.is_empty() { write(self) } else { self.braced("{", write) }
    }

    fn assignment(&mut self, target: Variable, value: Value) -> String {
        let (name, old, graph) = (variable(target), Value::from(target), &mut self.graph);
        if !graph.terms(value).contains(&(old.base, 1)) {
            return format!("{name} = {};", loose(value, graph));
        }
        let more = graph.subtract(value, old);
        let first = graph.terms(more).first().map_or(more.constant, |term| term.1);
        match graph.signed(first) < 0 {
            true => format!("{name} -= {};", loose(graph.subtract(old, value), graph)),
            false => format!("{name} += {};", loose(more, graph)),
        }
    }

    fn guard(&mut self, block: &Block) {
        let (at, inside) = (block.start, block.inside.union(block.extent));
        let mut tests = Vec::from_iter(self.crossings(block.extent, block.inside, at.offset));
        for guard in &block.guards {
            let when = self.graph.exceeds(guard.when, guard.room);
            let when = condition(when, &self.graph);
            match guard.visits {
                None => tests.push(when),
                Some(visits) => tests.extend(
                    self.crossings(visits, inside, at.offset).map(|it| format!("({it} && {when})")),
                ),
            }
        }
        if !tests.is_empty() {
            self.exits.insert(at.op);
            let (tests, pointer) = (tests.join(" || "), from_p(at.offset.columns()));
            self.line(&format!(
                "if ({tests}) {{ pointers[{}] = {pointer}; next = {}; goto leave; }}",
                at.focus, at.op
            ));
        }
    }
}

fn shift(columns: i32) -> String {
    format!("p {}= {};", if columns < 0 { '-' } else { '+' }, columns.unsigned_abs())
}
