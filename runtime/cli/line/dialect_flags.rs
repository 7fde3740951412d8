//! Turns the options that dialects declare into flags, and back.

use brainprism_report::printable;
use brainprism_runtime::{
    Dialect, DialectOption, Message, OptionValue, Options, Registry, Severity,
};
use clap::{Arg, ArgAction, ArgMatches};

pub const HEADING: &str = "Options of dialects";

/// Adds a flag for each option of each dialect, unless its name is taken.
pub fn with_dialect_flags(
    mut command: clap::Command,
    registry: &Registry,
    warnings: &mut Vec<Message>,
) -> clap::Command {
    for (dialect, option) in declared(registry) {
        let is_named = |it: &&Arg| {
            it.get_long_and_visible_aliases().is_some_and(|names| names.contains(&option.name))
        };
        let holder = command.get_arguments().find(is_named);
        if holder.is_some_and(|holder| holder.get_id() == &identifier(option)) {
            continue;
        }
        if holder.is_some() || ["help", "plugin", "silent"].contains(&option.name) {
            let warning = clash(dialect, option);
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
            continue;
        }
        let is_free = |&letter: &char| {
            !"hq".contains(letter)
                && command.get_arguments().all(|it| it.get_short() != Some(letter))
        };
        let short_name = option.short_name.filter(is_free);
        command = command.arg(flag(registry, option).short(short_name));
    }
    command
}

fn declared(registry: &Registry) -> impl Iterator<Item = (&Dialect, &DialectOption)> {
    let dialects = registry.dialects().iter();
    dialects.flat_map(|dialect| dialect.options().iter().map(move |option| (dialect, option)))
}

/// Dialects share a flag if they agree on its name, and on whether it takes a value.
fn identifier(option: &DialectOption) -> String {
    format!("--{}{}", option.name, if option.value == OptionValue::None { "" } else { "=" })
}

fn flag(registry: &Registry, option: &DialectOption) -> Arg {
    let owners = declared(registry).filter(|(_, other)| other.name == option.name);
    let owners = Vec::from_iter(owners.map(|(dialect, _)| dialect.name())).join(", ");
    let help = format!("{} [{owners}]", printable(option.help));
    let flag = Arg::new(identifier(option)).long(option.name).help(help);
    match &option.value {
        OptionValue::None => flag.action(ArgAction::Set).num_args(0).default_missing_value(""),
        OptionValue::Number(_) => flag.value_name("N"),
        OptionValue::Choice(words) => flag.value_name("WORD").value_parser(words.clone()),
        _ => flag.value_name("TEXT"),
    }
    .help_heading(HEADING)
}

fn clash(dialect: &Dialect, option: &DialectOption) -> Message {
    let (option, name, origin) = (option.name, dialect.name(), dialect.origin());
    let text = format!("the option --{option} of {name} ({origin}) is left out: its name is taken");
    Message::new(Severity::Warning, text)
}

pub fn dialect_options(registry: &Registry, matches: &ArgMatches) -> Options {
    declared(registry).fold(Options::default(), |options, (_, option)| {
        let identifier = identifier(option);
        let is_given = matches.ids().any(|given| given == &identifier);
        match is_given.then(|| matches.get_one::<String>(&identifier)).flatten() {
            Some(value) => options.set(option.name, value),
            None => options,
        }
    })
}
