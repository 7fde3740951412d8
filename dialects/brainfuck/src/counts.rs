//! Repeat counts: a number beside a command stands for so many of it.

use brainprism_sdk::{ChoiceOption, Host};

/// How a number repeats its command.
pub const COUNTS: ChoiceOption = ChoiceOption::new(
    "counts=after|before|braces",
    "A number repeats its command: +72, 72+, or in hexadecimal +{48}",
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    /// `+72`.
    After,
    /// `72+`.
    Before,
    /// `+{48}`.
    Braces,
}

impl Counts {
    pub fn given(host: Host) -> Option<Self> {
        Some(match COUNTS.get(host)? {
            "after" => Self::After,
            "before" => Self::Before,
            _ => Self::Braces,
        })
    }

    /// The count that a text starts with, and its length. One that is too large is the largest.
    pub fn at_start_of(self, text: &[u8]) -> Option<(u64, usize)> {
        let (open, base, close): (&[u8], _, &[u8]) =
            if self == Self::Braces { (b"{", 16, b"}") } else { (b"", 10, b"") };
        let digits = text.strip_prefix(open)?.iter().map_while(|&it| char::from(it).to_digit(base));
        let (count, length) = digits.fold((0_u64, open.len()), |(count, length), digit| {
            (count.saturating_mul(base.into()).saturating_add(digit.into()), length + 1)
        });
        (length > open.len() && text[length..].starts_with(close))
            .then_some((count, length + close.len()))
    }
}
