//! A chain of tests on one cell, as a jump table.

use std::mem::offset_of;

use super::Extent;
use crate::program::OpIndex;

/// Stretches of ops, its *links*, each of which only adds a constant to the *key* cell unless that
/// has one particular value: the link's *hit*.
///
/// The pointer is on the same cell at the start of every link, and columns count from there.
#[derive(Debug)]
pub(crate) struct Chain {
    pub key: i32,
    /// How many other cells a link reads before the key.
    pub reads_before_key: usize,
    /// The other cells that the links read. All of this holds only while those are zero.
    pub zeros: Vec<i32>,
    /// Every cell that the links may visit when they miss.
    pub extent: Extent,
    /// Whether the steps of a miss are the same for every key.
    pub has_fixed_steps: bool,
    /// In order. A key that hits no other goes to the last.
    pub links: Vec<Link>,
    /// By the low bits of a key as it would be at the first link: the only link that it could hit.
    pub table: Box<[Link]>,
}

/// All but `op` are counted from the start of the first link.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Link {
    pub op: OpIndex,
    pub hit: u64,
    /// What has been added to the key.
    pub added: u64,
    pub steps: u32,
    /// In an exact profile, this tally is how many more jumps have left from the link than have come to it.
    pub tally: u32,
}

impl Link {
    pub const OP: usize = offset_of!(Self, op);
    pub const HIT: usize = offset_of!(Self, hit);
    pub const ADDED: usize = offset_of!(Self, added);
    pub const STEPS: usize = offset_of!(Self, steps);
    pub const TALLY: usize = offset_of!(Self, tally);
}
