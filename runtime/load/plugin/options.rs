//! The options that a dialect declares, and the values that they are given.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// An option that a dialect declares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DialectOption {
    /// Its long flag, without the dashes.
    pub name: &'static str,
    /// Its short flag.
    pub short_name: Option<char>,
    /// One line of help.
    pub help: &'static str,
    /// What it takes.
    pub value: OptionValue,
}

/// What a [`DialectOption`] takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionValue {
    /// Nothing: it is given, with an empty value, or it is not.
    None,
    /// A whole number in this range.
    Number(RangeInclusive<u32>),
    /// Any text.
    Text,
    /// One of these words.
    Choice(Vec<&'static str>),
}

/// How to read a source. By default the dialect is detected, and given no options.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) dialect: Option<String>,
    /// Whether `dialect` counts only as much as an extension.
    pub(super) is_presumed: bool,
    pub(super) values: BTreeMap<String, String>,
}

impl Options {
    /// Names the dialect. The source is then read in it to the letter, with no doubts and no repairs.
    #[must_use]
    pub fn dialect(self, name: impl Into<String>) -> Self {
        Self { dialect: Some(name.into()), is_presumed: false, ..self }
    }

    /// Names the dialect as an extension would. Damage to the source is still repaired or refused, and
    /// content that is plainly another dialect's gets a warning.
    #[must_use]
    pub fn presuming(self, name: impl Into<String>) -> Self {
        Self { is_presumed: true, ..self.dialect(name) }
    }

    /// Gives one of a dialect's own options. A flag's value is empty. Other dialects ignore it.
    #[must_use]
    pub fn set(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.values.insert(name.into(), value.into());
        self
    }

    /// The value that an option was given.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }
}
