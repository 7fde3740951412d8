//! The jump from one link of a chain to the next that hits.

use std::sync::Arc;

use super::Generator;
use super::calls::word;
use crate::compiler::Counting;
use crate::compiler::backend::{
    Emit, Field, Instruction, Operand, Operator, Register, Relation, Size,
};
use crate::compiler::ir::{Chain, Extent, Link, Offset, Variable};

impl Generator<'_> {
    /// Goes on to what follows if this link hits, or if the chain does not hold.
    pub(super) fn dispatch(&mut self, chain: &Arc<Chain>, link: usize) {
        let (size, stay, here) = (self.size, self.label(), chain.links[link]);
        self.registers.forget();
        self.branch_if_outside(chain.extent, Extent::at(Offset::ZERO), stay);
        let (cell, key) = (self.address(Variable::Cell(Offset::along(chain.key))), self.scratch());
        self.emit(Instruction::Move { size, to: key, from: cell.into() });
        self.compute_cell(Operator::Subtract, key, key, Operand::Constant(here.added as i64));
        self.branch_if(size, key.into(), Relation::Equal, Operand::Constant(here.hit as i64), stay);
        for &column in &chain.zeros {
            let cell = self.address(Variable::Cell(Offset::along(column)));
            self.branch_if(size, cell.into(), Relation::Unequal, Operand::Constant(0), stay);
        }

        let found = self.look_up(chain, key, here);
        if self.plan.counting != Counting::Nothing {
            let steps = self.load_word(word(found, Link::STEPS));
            self.compute_cell(
                Operator::Subtract,
                steps,
                steps,
                Operand::Constant(here.steps.into()),
            );
            self.spend(steps.into(), stay);
            self.registers.unlock(steps);
        }
        if self.plan.counting == Counting::Tallies {
            let (tallies, other) =
                (self.load_field(Field::Tallies), self.load_word(word(found, Link::TALLY)));
            self.update_long(tallies, here.tally, false, Operand::Constant(1));
            self.compute_long(
                Operator::Multiply,
                other,
                other,
                Operand::Constant(Size::Long as i64),
            );
            self.compute_long(Operator::Add, other, other, tallies.into());
            self.update_long(other, 0, true, Operand::Constant(1));
            [tallies, other].into_iter().for_each(|it| self.registers.unlock(it));
        }
        let added = self.scratch();
        self.emit(Instruction::Move { size, to: added, from: word(found, Link::ADDED).into() });
        self.compute_cell(Operator::Add, key, key, added.into());
        self.emit(Instruction::Store { size, to: cell, from: key.into() });
        let op = self.load_word(word(found, Link::OP));
        self.jump_to_op(op);
        self.bind(stay);
        self.registers.forget();
        if self.map.chains.last().is_none_or(|last| !Arc::ptr_eq(last, chain)) {
            self.map.chains.push(chain.clone());
        }
    }

    /// The address of the first link after `here` that `key` hits, or else of the last.
    fn look_up(&mut self, chain: &Chain, key: Register, here: Link) -> Register {
        let (found, other, misses, done) =
            (self.scratch(), self.scratch(), self.label(), self.label());
        let address =
            |link: &Link| Operand::Constant(std::ptr::from_ref(link).expose_provenance() as i64);
        // The key's register may hold anything above the bits of a cell.
        let low_bits = (chain.table.len() as u64 - 1) & self.plan.width.largest();
        self.compute_cell(Operator::And, found, key, Operand::Constant(low_bits as i64));
        self.compute_cell(
            Operator::Multiply,
            found,
            found,
            Operand::Constant(size_of::<Link>() as i64),
        );
        self.compute_long(Operator::Add, found, found, address(&chain.table[0]));
        self.emit(Instruction::Move {
            size: self.size,
            to: other,
            from: word(found, Link::HIT).into(),
        });
        self.branch_if(self.size, other.into(), Relation::Unequal, key.into(), misses);
        let op = word(found, Link::OP).into();
        self.branch_if(Size::Word, op, Relation::NotBelow, Operand::Constant(here.op.into()), done);
        self.bind(misses);
        let from = address(&chain.links[chain.links.len() - 1]);
        self.emit(Instruction::Move { size: Size::Long, to: found, from });
        self.bind(done);
        self.registers.unlock(other);
        found
    }
}
