//! `dialects`: lists what can be run, and where each dialect's code is.

use brainprism::abi::Medium;
use brainprism::{Dialect, DialectOption, OptionValue};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::report::printable;
use crate::{Context, files};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print JSON, for tools
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let mut dialects = Vec::from_iter(context.registry.dialects());
        dialects.sort_by_key(|dialect| dialect.name());
        files::print_text(&if self.json {
            format!("{:#}\n", Value::from_iter(dialects.into_iter().map(describe)))
        } else {
            table(&dialects)
        })
    }
}

fn table(dialects: &[&Dialect]) -> String {
    let heading = ["DIALECT", "SOURCE", "OPTIONS", "ORIGIN"].map(String::from);
    let rows = dialects.iter().map(|dialect| {
        let extensions: String = dialect.extensions().map(|it| format!(" .{it}")).collect();
        let options = dialect.options().iter().map(|option| format!("--{}", option.name));
        [
            dialect.name().into(),
            format!("{}{extensions}", medium(dialect)),
            Vec::from_iter(options).join(" "),
            dialect.origin().to_string(),
        ]
        .map(|cell| printable(&cell))
    });
    let rows = Vec::from_iter([heading].into_iter().chain(rows));
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let [first, second, third] = [0, 1, 2].map(width);
    let line = |[name, source, options, origin]: &[String; 4]| {
        format!("{name:first$}  {source:second$}  {options:third$}  {origin}\n")
    };
    rows.iter().map(line).collect()
}

fn medium(dialect: &Dialect) -> &'static str {
    if dialect.medium() == Medium::PICTURE { "picture" } else { "text" }
}

pub fn describe(dialect: &Dialect) -> Value {
    json!({
        "name": dialect.name(),
        "summary": dialect.summary(),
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
    let DialectOption { name, short_name, help, .. } = option;
    json!({ "name": name, "short": short_name, "help": help, "kind": kind, "range": range })
}
