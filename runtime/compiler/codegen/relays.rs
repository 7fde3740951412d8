//! Walks whose turns hand values on: the first turn, the later ones, and the stores that they owe.

use super::Generator;
use crate::compiler::backend::{Instruction, Label, Operand, Seek};
use crate::compiler::ir::{Base, Block, Region, Relay, Variable};

/// How many turns of a search are taken one by one, before vectors are tried.
const TURNS_BEFORE_SEEK: usize = 4;

impl Generator<'_> {
    pub(super) fn relay(&mut self, region: &Region, relay: &Relay) {
        let (first, later, retreat, done) =
            (self.label(), self.label(), self.label(), self.label());
        self.bind_head(region, first);
        let temporaries = (0..relay.held).map(Variable::temporary);
        let held = Vec::from_iter(temporaries.map(|it| self.pin_afresh(it)));
        self.check(region.head, region.head_check);
        self.relay_turn(&relay.first, relay);
        self.branch(relay.test, true, done);

        self.retreat = Some(retreat);
        let seek = self.seek_for(relay);
        for _ in 0..seek.map_or(0, |_| TURNS_BEFORE_SEEK) {
            self.relay_turn(&relay.later, relay);
            self.branch(relay.test, true, done);
        }
        self.emit(Instruction::Align);
        self.bind(later);
        self.registers.forget();
        self.check(region.head, region.head_check);
        self.relay_turn(&relay.later, relay);
        if let Some(seek) = seek {
            self.emit(Instruction::Seek(seek));
        }
        self.branch(relay.test, false, later);
        self.retreat = None;

        self.bind(done);
        let stores = self.owed_stores(relay);
        stores.iter().for_each(|&store| self.emit(store));
        self.retreat_by(retreat, stores, first);
        held.into_iter().for_each(|register| self.registers.slot(register).pinned = None);
    }

    fn relay_turn(&mut self, turn: &Block, relay: &Relay) {
        self.block(turn, None);
        self.registers.settle();
        self.shift(relay.stride);
    }

    fn seek_for(&self, relay: &Relay) -> Option<Seek> {
        let (cell, number) = relay.sought()?;
        let (size, offset, stride) = (self.size, self.bytes(cell), self.bytes(relay.stride));
        let is_unguarded = !self.may_cross(relay.later.extent, relay.later.inside);
        let has_vectors = self.assembler.probes_before_scan(stride.unsigned_abs()) > Some(0);
        (is_unguarded && has_vectors).then_some(Seek { size, offset, stride, number })
    }

    fn owed_stores(&self, relay: &Relay) -> Vec<Instruction> {
        let stores = relay.owed.iter().map(|&(variable, value)| {
            let (size, to) = (self.size, self.address(variable));
            let number = Operand::Constant(self.graph.signed(value.constant).into());
            match value.base {
                Base::Load(own) if own == variable => {
                    Instruction::Update { size, subtract: false, to, by: number }
                }
                Base::Load(held) => {
                    let from = self.registers.pin_of(held).expect("a temporary is pinned").into();
                    Instruction::Store { size, to, from }
                }
                _ => Instruction::Store { size, to, from: number },
            }
        });
        stores.collect()
    }

    fn retreat_by(&mut self, label: Label, stores: Vec<Instruction>, to: Label) {
        if std::mem::take(&mut self.has_retreated) {
            self.cold.push(Instruction::Bind(label));
            self.cold.extend(stores);
            self.cold.push(Instruction::Jump(to));
        }
    }
}
