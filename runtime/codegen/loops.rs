//! Loops and branches, and which variables stay in registers across a loop.

use smallvec::SmallVec;

use super::{Entry, Generator};
use crate::backend::{Instruction, Label, Operand, Register};
use crate::engine::Level;
use crate::ir::{Graph, Region, Statement, Value, Variable};

/// Variables are pinned only across loops with at most this many levels of loops inside.
const PINNED_HEIGHT: u32 = 1;
const PINNED_SIZE: u32 = 48;
/// The most values that are carried from one turn of a walk to the next.
const MOST_CARRIED: usize = 3;

/// A cell that each turn of a walk reads, and that the turn before wrote; perhaps with a constant.
struct Carried {
    variable: Variable,
    register: Register,
    constant: Option<u32>,
}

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
        let (head, exit, end) = (self.label(), self.label(), self.label());
        if !region.is_entered {
            self.branch(region.test, true, end);
        }
        self.mark(Some(region.head.op));
        self.sweep(region, exit);
        let outer_pins = self.pins;
        let pinned = self.pin(region);
        let carried = self.carry(region);
        if region.effects.height == 0 {
            self.emit(Instruction::Align);
        }
        self.bind(head);
        self.add_entry(region, head, &carried);
        self.check(region.head, region.head_check);
        self.body(&region.body, Some(region.test));
        if !matches!(region.body.last(), Some(Statement::Block(_))) {
            self.mark(region.after.map(|after| after - 1));
        }
        self.hand_on(&carried);
        self.branch(region.test, false, head);
        self.unpin(region, &pinned);
        self.pins = outer_pins;
        self.bind(exit);
        self.check(region.end().expect("a loop has a closing bracket"), region.exit_check);
        self.bind(end);
        self.registers.forget();
        self.leave(region);
    }

    fn leave(&mut self, region: &Region) {
        if let Some(end) = region.end() {
            self.check(end, region.end_check);
        }
    }

    /// Lets the interpreter hand back at the head of a loop, where only what is carried is mirrored.
    fn add_entry(&mut self, region: &Region, head: Label, carried: &[Carried]) {
        self.registers.forget();
        let label = if carried.is_empty() { head } else { self.label() };
        if label != head {
            self.cold.push(Instruction::Bind(label));
            for &Carried { variable, register: to, .. } in carried {
                let from = self.address(variable).into();
                self.cold.push(Instruction::Move { size: self.size, to, from });
                self.registers.slot(to).mirrors = Some(variable);
            }
            self.cold.push(Instruction::Jump(head));
            self.registers.settle();
        }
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

    /// Loads, for the first turn of a walk, the cells that later turns get from the turn before.
    fn carry(&mut self, region: &Region) -> SmallVec<[Carried; MOST_CARRIED]> {
        let mut carried = SmallVec::new();
        let [Statement::Block(turn), Statement::Shift(stride)] = &region.body[..] else {
            return carried;
        };
        for &(written, value) in turn.stores.iter().filter(|_| self.plan.level == Level::O2) {
            let variable = written.shifted(-stride);
            let is_read = turn.values().any(|it| self.graph.mentions(it, &mut |it| it == variable));
            if is_read && carried.len() < MOST_CARRIED {
                let register = self.hold(variable.into());
                carried.push(Carried { variable, register, constant: value.as_constant() });
            }
        }
        carried
    }

    /// Puts what the next turn of a walk reads where it expects it.
    fn hand_on(&mut self, carried: &[Carried]) {
        for &Carried { variable, register: to, constant } in carried {
            let from = match (constant, self.registers.holding(variable.into())) {
                (Some(number), _) => Operand::Constant(number.into()),
                (None, Some(register)) => register.into(),
                (None, None) => self.address(variable).into(),
            };
            if from != to.into() {
                let size =
                    if let Operand::Register(_) = from { super::Size::Word } else { self.size };
                self.emit(Instruction::Move { size, to, from });
            }
            self.registers.overwrite(variable);
            self.registers.slot(to).mirrors = Some(variable);
            self.registers.settle();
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
