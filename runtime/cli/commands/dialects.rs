//! `dialects`: lists what can be run, and where each dialect's code is.

use brainprism_report::{describe, medium};
use brainprism_runtime::Dialect;
use serde_json::Value;

use crate::Context;
use crate::output::failure::Result;
use crate::output::files;
use brainprism_report::printable;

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
            Vec::from_iter([dialect.name()].into_iter().chain(dialect.version())).join(" "),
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
