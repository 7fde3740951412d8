//! Constant propagation: follows the variables whose values are known, and drops the loops and
//! stores that this makes idle.
//!
//! `,[-]>[.]+++[-<++>]<.` becomes `read [0]`, then `print 6; [0] = 6`.
//!
//! Each loop is rebuilt from its simplified body, so it gets a second chance of a closed form.

use smallvec::SmallVec;

use super::{Fate, Optimiser, if_conversion};
use crate::compiler::ir::{
    self, Block, Compound, Effects, Graph, Offset, Primitive, Statement, Value, Variable, Write,
};
use crate::compiler::lower::Builder;

pub fn propagate(body: &mut Vec<Statement>, optimiser: &mut Optimiser) {
    let mut facts = Facts::default();
    *body = optimiser.simplify(std::mem::take(body), &mut facts);
}

#[derive(Clone, Default)]
struct Facts {
    /// Variables with their values, if known; the longest unwritten first.
    listed: SmallVec<[(Variable, Option<u64>); 8]>,
    rest_are_zero: bool,
}

impl Facts {
    /// Keeps the pass linear. When the list is full the oldest facts go, but as many stay as a
    /// compound's effects can list: what those say of a body must be among the facts, since only
    /// facts are checked at an OSR entry.
    const MOST: usize = Effects::MOST_WRITES / 3 * 4;

    fn get(&self, variable: Variable) -> Option<u64> {
        let listed = self.listed.iter().rfind(|fact| fact.0 == variable);
        listed.map_or(self.rest_are_zero.then_some(0), |fact| fact.1)
    }

    fn value(&self, variable: Variable) -> Value {
        self.get(variable).map_or(variable.into(), |constant| Value { constant, ..Value::ZERO })
    }

    fn set(&mut self, variable: Variable, number: Option<u64>) {
        if let Some(at) = self.listed.iter().rposition(|fact| fact.0 == variable) {
            self.listed.remove(at);
        }
        if number != self.rest_are_zero.then_some(0) {
            self.listed.push((variable, number));
        }
        if self.listed.len() > Self::MOST {
            self.listed.drain(..Self::MOST - Effects::MOST_WRITES);
            self.forget_the_rest();
        }
    }

    fn forget_the_rest(&mut self) {
        self.rest_are_zero = false;
        self.listed.retain(|fact| fact.1.is_some());
    }

    fn shift(&mut self, distance: Offset) {
        self.listed.iter_mut().for_each(|fact| fact.0 = fact.0.shifted(-distance));
        // Far cells are let go, so that offsets cannot grow without bound.
        if !self.listed.iter().all(|fact| fact.0.is_near()) {
            *self = Self::default();
        }
    }

    /// Learns that `test` is zero.
    fn assume_zero(&mut self, test: Value, graph: &Graph) {
        if let Some((variable, root)) = graph.solve(test) {
            self.set(variable, root.as_constant());
        }
    }

    /// What holds whichever of two ways control came by.
    fn meet(&self, other: &Self) -> Self {
        let rest_are_zero = self.rest_are_zero && other.rest_are_zero;
        let mut met = Self { listed: SmallVec::new(), rest_are_zero };
        let is_new = |fact: &&(_, _)| self.listed.iter().all(|own| own.0 != fact.0);
        let others = other.listed.iter().filter(|_| self.rest_are_zero).filter(is_new);
        let others = others.map(|fact| (fact.0, Some(0)));
        // Both lists grew from one, so most facts are found in the same order.
        let mut rest = &other.listed[..];
        for (variable, own) in others.chain(self.listed.iter().copied()) {
            let theirs = match rest.split_first() {
                Some((first, later)) if first.0 == variable => {
                    rest = later;
                    first.1
                }
                _ => other.get(variable),
            };
            let number = own.filter(|_| own == theirs);
            if number != rest_are_zero.then_some(0) {
                met.listed.push((variable, number));
            }
        }
        met
    }

    /// What holds before every iteration of a loop, if these hold before the first.
    fn at_head_of(&self, compound: &Compound) -> Self {
        let (Some(shift), Some(writes)) = (compound.effects.shift, &compound.effects.writes) else {
            return Self::default();
        };
        let mut facts = if shift == Offset::ZERO { self.clone() } else { Self::default() };
        for &(variable, write) in writes {
            let variable = variable.shifted(-shift);
            match write {
                Write::Sets(number) if self.get(variable) == Some(number) => {
                    facts.set(variable, Some(number));
                }
                Write::Keeps(number)
                    if self.get(variable) == Some(number) && shift == Offset::ZERO => {}
                _ => facts.set(variable, None),
            }
        }
        facts
    }
}

impl Optimiser<'_> {
    fn simplify(&mut self, body: Vec<Statement>, facts: &mut Facts) -> Vec<Statement> {
        let mut result = Vec::with_capacity(body.len());
        self.simplify_into(body, facts, &mut result);
        result
    }

    fn simplify_into(
        &mut self,
        body: Vec<Statement>,
        facts: &mut Facts,
        result: &mut Vec<Statement>,
    ) {
        for statement in body {
            match statement {
                Statement::Block(block) => self.simplify_block(block, facts, result),
                Statement::Loop(compound) => self.simplify_compound(*compound, true, facts, result),
                Statement::If(compound) => self.simplify_compound(*compound, false, facts, result),
                Statement::Scan(scan) if facts.get(Variable::Cell(scan.offset)) == Some(0) => {}
                Statement::Primitive(at, Primitive::Goto { test, to, unwinds }) => {
                    let test = self.graph.substitute(test, &mut |it| facts.value(it));
                    if test != Value::ZERO {
                        result
                            .push(Statement::Primitive(at, Primitive::Goto { test, to, unwinds }));
                    }
                }
                other => {
                    follow(&other, facts, self.plan.starts_at_zero);
                    result.push(other);
                }
            }
        }
    }

    fn simplify_block(&mut self, mut block: Block, facts: &mut Facts, result: &mut Vec<Statement>) {
        let graph = &mut self.graph;
        if block.values().any(|value| graph.mentions(value, &mut |it| facts.get(it).is_some())) {
            let simpler = block.substitute(Offset::ZERO, &mut |it| facts.value(it), graph);
            // A constant of 64 bits can make a cost too large.
            block = if simpler.is_within_limits() { simpler } else { block };
        }
        block.drop_stores(|variable, value| value == facts.value(variable), graph);
        for &(variable, value) in &block.stores {
            facts.set(variable, value.as_constant());
        }
        ir::append(result, Statement::Block(block), graph);
    }

    fn simplify_compound(
        &mut self,
        mut compound: Compound,
        is_loop: bool,
        facts: &mut Facts,
        result: &mut Vec<Statement>,
    ) {
        let first_test = self.graph.substitute(compound.test, &mut |it| facts.value(it));
        let body = std::mem::take(&mut compound.body);
        match first_test.as_constant() {
            // The interpreter may get in all the same, and a call must have its way back.
            Some(0) if !compound.effects.is_opaque || !self.may_diverge => {
                return self.remark(&compound, Fate::Removed);
            }
            Some(1..) if !is_loop => return self.simplify_into(body, facts, result),
            first => compound.is_entered = first.is_some_and(|number| number != 0),
        }
        let mut inner = if is_loop { facts.at_head_of(&compound) } else { facts.clone() };
        if is_loop && self.may_diverge {
            inner.forget_the_rest();
            compound.assumes.extend(inner.listed.iter().filter_map(|it| Some((it.0, it.1?))));
        }
        compound.body = self.simplify(body, &mut inner);
        let ends_at_zero = self.graph.substitute(compound.test, &mut |it| inner.value(it));

        let mut replacement = Vec::new();
        let (test, is_entered) = (compound.test, compound.is_entered);
        match is_loop && ends_at_zero != Value::ZERO {
            true => self.add_loop(compound, &mut replacement),
            false if is_entered => {
                self.remark_once(&compound, Fate::Branch);
                replacement = compound.body;
            }
            false => if_conversion::add_if(compound, &mut replacement, self),
        }
        if let [Statement::Block(_)] = replacement[..] {
            return self.simplify_into(replacement, facts, result);
        }
        replacement.into_iter().for_each(|it| ir::append(result, it, &mut self.graph));
        if is_loop {
            inner.assume_zero(test, &self.graph);
        }
        facts.assume_zero(test, &self.graph);
        *facts = if is_entered { inner } else { facts.meet(&inner) };
    }
}

/// Updates the facts for a statement that there is nothing to simplify in.
fn follow(statement: &Statement, facts: &mut Facts, starts_at_zero: bool) {
    use Primitive::*;
    match *statement {
        Statement::Shift(distance) => facts.shift(distance),
        Statement::Check { .. } => {}
        Statement::Scan(ref scan) => {
            *facts = Facts::default();
            facts.set(Variable::Cell(scan.offset), Some(0));
        }
        // No jump leads to the first op, so all is still as it started there.
        Statement::Primitive(at, Label) if at.op == 0 => {
            *facts = Facts { rest_are_zero: starts_at_zero, ..Facts::default() }
        }
        Statement::Primitive(_, Read { into } | Fetch { into, .. }) => facts.set(into, None),
        Statement::Primitive(_, Point { .. } | Aim { .. } | SetSlot { .. } | Return { .. }) => {}
        _ => *facts = Facts::default(),
    }
}
