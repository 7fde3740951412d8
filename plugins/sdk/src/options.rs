//! A dialect's own options: declared as constants, and read back with their types.

use std::ops::RangeInclusive;

use crate::Host;
use crate::abi::{DialectOption, OptionKind, Text};

/// How many pixels wide a command is. Picture dialects share it, so that `--scale` can be undone.
pub const CODEL: NumberOption = NumberOption::new(
    "codel",
    "Read the picture in cells of this many pixels; 1 turns detection off",
    1..=65_535,
);

/// An entry of [`Dialect::OPTIONS`](crate::Dialect::OPTIONS).
#[repr(transparent)]
#[derive(Clone, Copy, Debug)]
pub struct Declaration(DialectOption);

impl Declaration {
    const fn new(name: &'static str, help: &'static str, kind: OptionKind) -> Self {
        let (name, help) = (Text::new(name), Text::new(help));
        Self(DialectOption { name, help, kind, short_name: 0, least: 0, most: 0 })
    }

    /// Gives the option a one-letter flag as well.
    pub const fn short(self, letter: char) -> Self {
        Self(DialectOption { short_name: letter as u32, ..self.0 })
    }
}

/// An option that is given or is not.
#[derive(Clone, Copy, Debug)]
pub struct Flag {
    name: &'static str,
    help: &'static str,
}

impl Flag {
    /// `name` is the long flag without its dashes.
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        Self { name, help }
    }

    /// Its entry among the dialect's options.
    pub const fn declare(self) -> Declaration {
        Declaration::new(self.name, self.help, OptionKind::FLAG)
    }

    /// Whether it was given.
    pub fn get(self, host: Host) -> bool {
        host.setting(self.name).is_some()
    }

    /// Says that what is being encoded must be read with this flag.
    pub fn require(self, host: Host) {
        host.require(self.name, "");
    }
}

/// An option that takes a whole number.
#[derive(Clone, Copy, Debug)]
pub struct NumberOption {
    name: &'static str,
    declaration: Declaration,
}

impl NumberOption {
    /// `name` is the long flag without its dashes. The host refuses numbers outside `range`.
    pub const fn new(name: &'static str, help: &'static str, range: RangeInclusive<u32>) -> Self {
        let Declaration(option) = Declaration::new(name, help, OptionKind::NUMBER);
        let (least, most) = (*range.start(), *range.end());
        Self { name, declaration: Declaration(DialectOption { least, most, ..option }) }
    }

    /// Its entry among the dialect's options.
    pub const fn declare(self) -> Declaration {
        self.declaration
    }

    /// Its number, if it was given.
    pub fn get(self, host: Host) -> Option<u32> {
        host.setting(self.name)?.parse().ok()
    }

    /// Says that what is being encoded must be read with this number.
    pub fn require(self, host: Host, number: u32) {
        host.require(self.name, &number.to_string());
    }
}

/// An option that takes any text.
#[derive(Clone, Copy, Debug)]
pub struct TextOption {
    name: &'static str,
    help: &'static str,
}

impl TextOption {
    /// `name` is the long flag without its dashes.
    pub const fn new(name: &'static str, help: &'static str) -> Self {
        Self { name, help }
    }

    /// Its entry among the dialect's options.
    pub const fn declare(self) -> Declaration {
        Declaration::new(self.name, self.help, OptionKind::TEXT)
    }

    /// Its text, if it was given.
    pub fn get(self, host: Host<'_>) -> Option<&str> {
        host.setting(self.name)
    }

    /// Says that what is being encoded must be read with this text.
    pub fn require(self, host: Host, text: &str) {
        host.require(self.name, text);
    }
}

/// An option that takes one of a few words.
#[derive(Clone, Copy, Debug)]
pub struct ChoiceOption {
    spelling: &'static str,
    help: &'static str,
}

impl ChoiceOption {
    /// `spelling` is the long flag without its dashes, and then the words, as in `mode=fast|slow`.
    /// The host refuses any other word.
    pub const fn new(spelling: &'static str, help: &'static str) -> Self {
        Self { spelling, help }
    }

    /// Its entry among the dialect's options.
    pub const fn declare(self) -> Declaration {
        Declaration::new(self.spelling, self.help, OptionKind::CHOICE)
    }

    /// Its word, if it was given.
    pub fn get(self, host: Host<'_>) -> Option<&str> {
        host.setting(self.spelling.split('=').next()?)
    }
}
