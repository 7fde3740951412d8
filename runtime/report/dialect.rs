//! A dialect as JSON.

use brainprism_runtime::abi::Medium;
use brainprism_runtime::{Dialect, DialectOption, OptionValue};
use serde_json::{Value, json};

/// `picture` or `text`.
pub fn medium(dialect: &Dialect) -> &'static str {
    if dialect.medium() == Medium::PICTURE { "picture" } else { "text" }
}

/// One entry of `dialects --json`.
pub fn describe(dialect: &Dialect) -> Value {
    json!({
        "name": dialect.name(),
        "summary": dialect.summary(),
        "version": dialect.version(),
        "medium": medium(dialect),
        "extensions": Value::from_iter(dialect.extensions()),
        "origin": dialect.origin().to_string(),
        "options": Value::from_iter(dialect.options().iter().map(describe_option)),
        "encodes": dialect.can_encode(),
    })
}

fn describe_option(option: &DialectOption) -> Value {
    let (kind, range) = match &option.value {
        OptionValue::None => ("flag", None),
        OptionValue::Number(range) => ("number", Some([range.start(), range.end()])),
        _ => ("text", None),
    };
    let choices = if let OptionValue::Choice(words) = &option.value { Some(words) } else { None };
    let DialectOption { name, short_name, help, .. } = option;
    json!({ "name": name, "short": short_name, "help": help, "kind": kind, "range": range, "choices": choices })
}
