//! Runs many ops in one go, with the state in local variables.
//!
//! Additions, moves and brackets on one pointer have a fast path here, and all else is left to
//! [`Machine::step`]. A loop that only adds is finished by multiplying, once its first iteration
//! has shown what it adds to its counter. Each op ends in the same state as it would by steps.

use std::ops::Range;

use crate::abi::{Code, Op, Operand};
use crate::machine::{Cause, Machine};
use crate::program::{OpIndex, Overflow, Width, inverse};

/// How many cells are searched in the time that one op takes.
const CELLS_PER_OP: usize = 32;

/// Where a burst may go.
pub(crate) struct Bounds {
    /// It ends on leaving these ops.
    pub ops: Range<OpIndex>,
    /// And after about this many.
    pub effort: u32,
    /// And, if this is set, at the start of the next straight run.
    pub is_one_run: bool,
    /// The pointer that has a fast path. Without one, every op is a step.
    pub pointer: Option<u8>,
}

/// The head of a loop, with nothing but additions and moves since.
#[derive(Clone, Copy)]
struct Head {
    op: usize,
    pointer: usize,
    counter: u64,
    fuel: u64,
}

impl Machine<'_> {
    /// Executes at least one op, and says how much effort that took, in ops.
    pub(crate) fn burst(&mut self, bounds: &Bounds) -> Result<u32, Cause> {
        let mut effort = 0;
        loop {
            let left = bounds.effort.saturating_sub(effort);
            let fast =
                match bounds.pointer.filter(|_| self.repeats_done == 0 && self.calls.depth == 0) {
                    Some(pointer) => match self.memory.cells.width {
                        Width::Bits8 => self.fast_path::<1>(pointer, bounds, left),
                        Width::Bits16 => self.fast_path::<2>(pointer, bounds, left),
                        Width::Bits32 => self.fast_path::<4>(pointer, bounds, left),
                        Width::Bits64 => self.fast_path::<8>(pointer, bounds, left),
                    },
                    None => 0,
                };
            if fast == 0 {
                self.step_watching()?;
                if self.streams.was_used {
                    return Ok(effort.saturating_add(1));
                }
                let searched = self.memory.take_searched() / CELLS_PER_OP;
                effort = effort.saturating_add(searched.try_into().unwrap_or(u32::MAX));
            }
            effort = effort.saturating_add(fast.max(1));
            let is_between_ops = self.repeats_done == 0;
            if effort >= bounds.effort
                || !bounds.ops.contains(&self.next)
                || bounds.is_one_run && is_between_ops && self.program.starts_run(self.next)
            {
                return Ok(effort);
            }
        }
    }

    /// Says how many ops it executed, which is none if the next one is not for it.
    fn fast_path<const BYTES: usize>(&mut self, home: u8, bounds: &Bounds, most: u32) -> u32 {
        let (ops, links) = (&self.program.ops()[..bounds.ops.end as usize], self.program.links());
        let (cell, room) = (Operand::cell(home), self.memory.room(home));
        let wraps = self.program.rules().overflow == Overflow::Wrap;
        let watched = self.watched_index().unwrap_or(usize::MAX);
        let all = self.memory.cells.map.as_chunks_mut().0;
        let mut cells = Cells::<BYTES> { all, wraps, watched };
        let (mut next, mut pointer) = (self.next as usize, self.memory.pointers[usize::from(home)]);
        let (mut fuel, mut done) = (self.step_limit - self.steps, 0);
        let mut is_new_run = self.program.starts_run(self.next);
        let mut head = Head { op: next, pointer, counter: cells.get(pointer), fuel };
        while let Some(op) = ops.get(next).filter(|op| op.left == cell && cost(op) <= fuel) {
            let is_bracket = op.code == Code::LOOP || op.code == Code::END;
            if !is_bracket && !cells.apply(op, &mut pointer, 1, &room) {
                break;
            }
            if std::mem::replace(&mut is_new_run, is_bracket)
                && let Some(tally) = self.tallies.get_mut(next)
            {
                *tally = tally.wrapping_add(1);
            }
            (fuel, done, next) = (fuel - cost(op), done + 1, next + 1);
            if !is_bracket {
                continue;
            }
            let (partner, mut counter) = (links[next - 1] as usize, cells.get(pointer));
            let step = counter.wrapping_sub(head.counter);
            if counter != 0 && (head.op, head.pointer) == (partner + 1, pointer) && step % 2 == 1 {
                let left =
                    counter.wrapping_mul(inverse(step)).wrapping_neg() & Cells::<BYTES>::LARGEST;
                let (body, each) = (&ops[head.op..next - 1], head.fuel - fuel);
                let times =
                    left.min(fuel / each.max(1)).min(cells.iterations_in_range(body, pointer));
                body.iter().for_each(|op| _ = cells.apply(op, &mut pointer, times, &room));
                self.tallies
                    .get_mut(head.op)
                    .into_iter()
                    .for_each(|tally| *tally = tally.wrapping_add(times));
                (fuel, counter) = (fuel - times * each, cells.get(pointer));
            }
            if (counter == 0) == (op.code == Code::LOOP) {
                next = partner + 1;
            }
            if done >= most || bounds.is_one_run || next < bounds.ops.start as usize {
                break;
            }
            head = Head { op: next, pointer, counter, fuel };
        }
        (self.next, self.steps) = (next as OpIndex, self.step_limit - fuel);
        self.memory.pointers[usize::from(home)] = pointer;
        done
    }
}

#[inline]
fn cost(op: &Op) -> u64 {
    u64::from(op.steps) * u64::from(op.repeat)
}

/// What a run of additions or subtractions adds, or how far a run of moves goes.
#[inline]
fn amount(op: &Op) -> i64 {
    let amount = i64::from(op.value) * i64::from(op.repeat);
    if op.code == Code::SUBTRACT { -amount } else { amount }
}

struct Cells<'a, const BYTES: usize> {
    all: &'a mut [[u8; BYTES]],
    wraps: bool,
    /// The cell that the fast path must not change, if it is any.
    watched: usize,
}

impl<const BYTES: usize> Cells<'_, BYTES> {
    const LARGEST: u64 = u64::MAX >> (64 - 8 * BYTES);

    #[inline]
    fn get(&self, index: usize) -> u64 {
        let mut bytes = [0; 8];
        bytes[..BYTES].copy_from_slice(&self.all[index]);
        u64::from_le_bytes(bytes)
    }

    /// How far a cell can go in the direction of `amount`.
    #[inline]
    fn room(&self, index: usize, amount: i64) -> u64 {
        if amount < 0 { self.get(index) } else { Self::LARGEST - self.get(index) }
    }

    /// How often some additions and moves can be repeated with no overflow, in whatever order.
    fn iterations_in_range(&self, body: &[Op], mut pointer: usize) -> u64 {
        if self.wraps {
            return u64::MAX;
        }
        let mut additions = Vec::new();
        for op in body {
            match op.code {
                Code::MOVE => pointer = pointer.wrapping_add_signed(amount(op) as isize),
                _ => additions.push((pointer, amount(op))),
            }
        }
        additions.sort_unstable();
        let alike = additions.chunk_by(|one, other| (one.0, one.1 < 0) == (other.0, other.1 < 0));
        let iterations = alike.filter_map(|it| {
            let total = it.iter().fold(0_u64, |sum, it| sum.saturating_add(it.1.unsigned_abs()));
            self.room(it[0].0, it[0].1).checked_div(total)
        });
        iterations.min().unwrap_or(u64::MAX)
    }

    /// Does a run of moves that stays within `room`, or a run of additions so many `times`. Says
    /// whether the op is one of those.
    #[inline]
    fn apply(&mut self, op: &Op, pointer: &mut usize, times: u64, room: &Range<usize>) -> bool {
        let amount = amount(op);
        match op.code {
            _ if op.target != op.left => return false,
            Code::MOVE if room.contains(&pointer.wrapping_add_signed(amount as isize)) => {
                *pointer = pointer.wrapping_add_signed(amount as isize);
            }
            Code::ADD | Code::SUBTRACT
                if op.right == Operand::CONSTANT && *pointer != self.watched =>
            {
                if !self.wraps && self.room(*pointer, amount) < amount.unsigned_abs() {
                    return false;
                }
                let sum = self.get(*pointer).wrapping_add((amount as u64).wrapping_mul(times));
                self.all[*pointer].copy_from_slice(&sum.to_le_bytes()[..BYTES]);
            }
            _ => return false,
        }
        true
    }
}
