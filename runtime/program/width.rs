//! The width of a cell, and arithmetic that wraps to it.

/// The width of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "bundles", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Width {
    /// 8 bits.
    Bits8 = 8,
    /// 16 bits.
    Bits16 = 16,
    /// 32 bits.
    Bits32 = 32,
    /// 64 bits.
    Bits64 = 64,
}

impl Width {
    pub(crate) const ALL: [Self; 4] = [Self::Bits8, Self::Bits16, Self::Bits32, Self::Bits64];
    pub(crate) const WIDEST: Self = Self::ALL[Self::ALL.len() - 1];

    /// The width in bits.
    pub const fn bits(self) -> u32 {
        self as u32
    }

    pub(crate) const fn bytes(self) -> usize {
        self as usize / 8
    }

    /// The largest value of a cell, which is also the mask that wraps a number to one.
    pub(crate) const fn largest(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }

    /// An op's constant as a cell holds it.
    pub(crate) const fn constant(self, value: i32) -> u64 {
        value as u64 & self.largest()
    }
}

/// The number that an odd number multiplies to 1, modulo any power of two up to 2⁶⁴.
pub(crate) fn inverse(odd: u64) -> u64 {
    // An odd number is its own inverse to three bits, and each of Newton's steps doubles them.
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess))))
}
