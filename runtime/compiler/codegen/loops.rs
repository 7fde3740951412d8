//! Loops and branches, and which variables stay in registers across a loop.

use super::{Entry, Generator};
use crate::compiler::Level;
use crate::compiler::backend::{Instruction, Label, Register};
use crate::compiler::ir::{Graph, Region, Statement, Turns, Value, Variable};

/// Variables are pinned only across loops with at most this many levels of loops inside.
const PINNED_HEIGHT: u32 = 1;
const PINNED_SIZE: u32 = 48;

impl Generator<'_> {
    pub(super) fn conditional(&mut self, region: &Region) {
        let end = self.label();
        self.branch(region.test, true, end);
        self.mark(Some(region.head.op));
        let skipped = self.registers.mirrors();
        self.body(&region.body, None);
        self.bind(end);
        self.registers.meet(&skipped);
        self.leave(region);
    }

    pub(super) fn repeat(&mut self, region: &Region) {
        let (exit, end) = (self.label(), self.label());
        if !region.is_entered {
            self.branch(region.test, true, end);
        }
        self.mark(Some(region.head.op));
        match region.turns.as_deref() {
            Some(Turns::Relay(relay)) => self.relay(region, relay),
            _ => self.turns(region, exit),
        }
        self.bind(exit);
        self.check(region.end().expect("a loop has a closing bracket"), region.exit_check);
        self.bind(end);
        self.registers.forget();
        self.leave(region);
    }

    /// The turns of a loop that has been entered. They end by going to `exit`, or on to what follows.
    fn turns(&mut self, region: &Region, exit: Label) {
        self.sweep(region, exit);
        let (head, outer_pins) = (self.label(), self.pins);
        let pinned = self.pin(region);
        if region.effects.height == 0 {
            self.emit(Instruction::Align);
        }
        self.bind_head(region, head);
        self.check(region.head, region.head_check);
        if let Some(Turns::Paths(paths)) = region.turns.as_deref() {
            self.paths(region, paths, head, exit);
        }
        self.body(&region.body, Some(region.test));
        if !matches!(region.body.last(), Some(Statement::Block(_))) {
            self.mark(region.after.map(|after| after - 1));
        }
        self.branch(region.test, false, head);
        self.unpin(region, &pinned);
        self.pins = outer_pins;
    }

    fn leave(&mut self, region: &Region) {
        if let Some(end) = region.end() {
            self.check(end, region.end_check);
        }
    }

    /// Binds the head of a loop, where the interpreter may hand back.
    pub(super) fn bind_head(&mut self, region: &Region, label: Label) {
        self.bind(label);
        self.registers.forget();
        let (site, assumes) = (self.site(region.head, label), region.assumes[..].into());
        self.map.entries.push(Entry { site, assumes, inside: region.inside });
    }

    /// Pins the busiest variables of a small loop that never moves the pointer.
    fn pin(&mut self, region: &Region) -> Vec<(Variable, Register)> {
        let effects = &region.effects;
        let is_simple = !effects.has_shifts && effects.writes.is_some();
        let is_small = effects.height <= PINNED_HEIGHT && effects.size <= PINNED_SIZE;
        if self.plan.level < Level::O2 || !is_simple || !is_small || self.pins != 0 {
            return Vec::new();
        }
        let mut uses = Uses::default();
        uses.in_region(region, 4, &self.graph);
        uses.0.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        uses.0.truncate(self.registers.room_for_pins());
        let mut pinned = Vec::new();
        for (variable, _) in uses.0 {
            let register = self.hold(variable.into());
            let slot = self.registers.slot(register);
            (slot.pinned, slot.mirrors) = (Some(variable), None);
            pinned.push((variable, register));
        }
        self.pins = self.map.pins.len() as u32;
        self.map.pins.push(pinned.clone());
        pinned
    }

    fn unpin(&mut self, region: &Region, pinned: &[(Variable, Register)]) {
        for &(variable, register) in pinned {
            if region.effects.write_to(variable).is_some() {
                let (to, from) = (self.address(variable), register.into());
                self.emit(Instruction::Store { size: self.size, to, from });
            }
            self.registers.slot(register).pinned = None;
        }
    }
}

/// Variables, each with a guess at how often it is read or written.
#[derive(Default)]
struct Uses(Vec<(Variable, u32)>);

impl Uses {
    fn in_region(&mut self, region: &Region, weight: u32, graph: &Graph) {
        self.in_value(region.test, weight, graph);
        for statement in &region.body {
            match statement {
                Statement::Block(block) => {
                    block.values().for_each(|value| self.in_value(value, weight, graph));
                    block.stores.iter().for_each(|store| self.add(store.0, weight));
                }
                Statement::Loop(inner) => self.in_region(inner, weight * 4, graph),
                Statement::If(inner) => self.in_region(inner, weight.div_ceil(2), graph),
                _ => {}
            }
        }
    }

    fn in_value(&mut self, value: Value, weight: u32, graph: &Graph) {
        graph.mentions(value, &mut |variable| {
            self.add(variable, weight);
            false
        });
    }

    fn add(&mut self, variable: Variable, weight: u32) {
        match self.0.iter_mut().find(|known| known.0 == variable) {
            Some(known) => known.1 += weight,
            None => self.0.push((variable, weight)),
        }
    }
}
