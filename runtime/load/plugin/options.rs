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
}

/// How to read a source. By default the dialect is detected, and given no options.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) dialect: Option<String>,
    pub(super) values: BTreeMap<String, String>,
}

impl Options {
    /// Names the dialect, which turns detection off.
    #[must_use]
    pub fn dialect(self, name: impl Into<String>) -> Self {
        Self { dialect: Some(name.into()), ..self }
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
