//! `--simplify`: a program's commands without its comments.

use std::borrow::Cow;

use brainprism_runtime::abi::{Op, Place};
use brainprism_runtime::{Layout, Program};

use crate::Context;
use brainprism_report::Subject;

/// A text is written by its dialect, which knows best what commands need around them, unless that
/// would change them. Then each is given as the source spells it.
pub fn commands_alone(subject: &Subject, context: &Context) -> String {
    let (program, source) = (&subject.loaded.program, &subject.source);
    if source.picture().is_some() {
        return by_names(program.ops(), program.commands());
    }
    rewritten(subject, context).unwrap_or_else(|| {
        let mut places = Vec::from_iter(commands(program.ops()).map(|it| it.1));
        // A plugin may give steps to a command's further ops too.
        places.dedup();
        let spelling = |Place { x, y, .. }| {
            let text = source.text_in(x as usize..x as usize + y as usize).unwrap_or_default();
            match text.contains(char::is_whitespace) && !text.trim().is_empty() {
                true => Vec::from_iter(text.split_whitespace()).join(" ").into(),
                false => text,
            }
        };
        joined(&Vec::from_iter(places.into_iter().map(spelling)))
    })
}

fn rewritten(subject: &Subject, context: &Context) -> Option<String> {
    /// Each row of like commands, and how long it is.
    fn rows(program: &Program) -> Vec<(&str, u64)> {
        let ops = program.ops().iter().filter(|op| op.steps > 0);
        let named = |op: &Op| (&*program.commands()[usize::from(op.command)], u64::from(op.repeat));
        let ops = Vec::from_iter(ops.map(named));
        ops.chunk_by(|a, b| a.0 == b.0)
            .map(|row| (row[0].0, row.iter().map(|it| it.1).sum()))
            .collect()
    }
    let (program, dialect) = (&subject.loaded.program, &subject.loaded.dialect);
    let converted = dialect.encode(program, &Layout::default(), &context.options).ok()?;
    let again = context
        .registry
        .load(&converted.source, &converted.options.dialect(dialect.name()))
        .ok()?;
    let first_line = converted.source.first_line().map_or(0, |line| line.len() + 1);
    let text = converted.source.text_in(first_line..usize::MAX)?;
    (rows(program) == rows(&again.program)).then(|| text.trim_end().into())
}

/// The names of the commands that some ops came from.
pub fn by_names(ops: &[Op], names: &[String]) -> String {
    let name = |(op, _): (&Op, _)| names.get(usize::from(op.command)).map_or("?", |it| it).into();
    joined(&Vec::from_iter(commands(ops).map(name)))
}

fn commands(ops: &[Op]) -> impl Iterator<Item = (&Op, Place)> {
    let ops = ops.iter().filter(|op| op.steps > 0);
    ops.flat_map(|op| (0..op.repeat.into()).map(move |count| (op, op.place().advanced(count))))
}

fn joined(commands: &[Cow<str>]) -> String {
    commands.join(if commands.iter().all(|it| it.chars().count() == 1) { "" } else { " " })
}
