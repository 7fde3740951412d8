//! Flags whose values are the words of a table.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Parses the words of a table, so that the library's types need know nothing of the command line.
pub fn one_of<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    among(table, |_| true)
}

pub fn among<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
    is_offered: fn(T) -> bool,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().filter(|it| is_offered(it.1)).map(|&(word, _)| word))
        .try_map(|given| {
            table.iter().find(|(word, _)| *word == given).map(|&(_, value)| value).ok_or("unknown")
        })
}
