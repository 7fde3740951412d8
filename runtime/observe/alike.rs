//! Finds the loops that are spelt alike. A compiler's output has one idiom in hundreds of places.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Profile;
use crate::abi::{Code, Op};
use crate::program::{OpIndex, Program};

/// The base of a polynomial hash, which can be had for any stretch from those of two prefixes.
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

/// The loops of a program that have the same commands, whatever their comments and line ends.
#[derive(Clone, Debug, Default)]
pub struct Alike {
    /// Those that the profile has, by their indices in [`Profile::loops`]; hottest first.
    pub loops: Vec<usize>,
    /// How many the program has.
    pub count: usize,
    /// The sum of their own weights.
    pub own: u64,
}

impl Profile {
    /// Its loops, joined where they are spelt alike; hottest first.
    pub fn alike(&self) -> Vec<Alike> {
        let indices = FxHashMap::from_iter(
            self.loops.iter().enumerate().map(|(at, it)| (*it.ops.start(), at)),
        );
        let mut texts = FxHashMap::<_, Alike>::default();
        each_text(&self.program, |open, text| {
            let alike = texts.entry(text).or_default();
            alike.count += 1;
            alike.loops.extend(indices.get(&open));
        });
        let mut all = Vec::from_iter(texts.into_values().filter(|it| !it.loops.is_empty()));
        for alike in &mut all {
            alike.loops.sort_unstable();
            alike.own = alike.loops.iter().map(|&at| self.loops[at].own).sum();
        }
        all.sort_by_key(|it| (std::cmp::Reverse(it.own), it.loops[0]));
        all
    }
}

/// Gives each loop's opening op, and the hash and the length of its runs of commands.
fn each_text(program: &Program, mut visit: impl FnMut(OpIndex, (u64, u32))) {
    let kind = |op: &Op| Op {
        repeat: 0,
        facing: Default::default(),
        value: if op.can_repeat() { op.value } else { 0 },
        ..*op
    };
    let (mut ops, mut open) =
        ((0..).zip(program.packed().from(0)).peekable(), FxHashMap::default());
    let (mut hash, mut length) = (0_u64, 0_u32);
    while let Some((at, op)) = ops.next() {
        let mut count = u64::from(op.repeat);
        while let Some((_, more)) = ops.next_if(|next| op.can_repeat() && kind(next.1) == kind(op))
        {
            count += u64::from(more.repeat);
        }
        if op.code == Code::LOOP {
            open.insert(at, (hash, length));
        }
        hash = hash.wrapping_mul(BASE).wrapping_add(FxBuildHasher.hash_one((kind(op), count)));
        length += 1;
        if op.code == Code::END
            && let Some((before, start)) = open.remove(&program.link(at))
        {
            let own = hash.wrapping_sub(before.wrapping_mul(BASE.wrapping_pow(length - start)));
            visit(program.link(at), (own, length - start));
        }
    }
}
