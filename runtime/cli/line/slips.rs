//! What to say of a command or a flag that was guessed, misspelt or misplaced.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::output::failure::{Failure, Result, Status};

/// Commands that other tools have, and what does their job here.
const GUESSES: [(&str, &str); 8] = [
    ("fmt format min minify strip", "`brainprism --simplify FILE` prints the commands alone"),
    ("compile", "`brainprism build FILE -o EXECUTABLE` makes an executable"),
    ("translate transpile encode decode", "`brainprism convert FILE --to DIALECT` rewrites it"),
    ("step gdb", "`brainprism debug FILE` goes step by step"),
    ("eval exec execute interpret jit", "`brainprism FILE` and `brainprism -e CODE` run a program"),
    ("asm disasm disassemble dump ir", "`brainprism inspect FILE --ir` shows how it is compiled"),
    ("list languages", "`brainprism dialects` lists the dialects"),
    ("version", "`brainprism --version` prints the version"),
];

/// Fails if the first word of a line could be a command, and is neither one nor a file. If the line
/// `is_whole_run` with that word as its program, it has the status of a file that is missing.
pub fn refuse_command(
    word: &str,
    grammar: impl FnOnce() -> clap::Command,
    is_whole_run: impl FnOnce() -> bool,
) -> Result {
    let is_bare = word.len() > 1
        && word.starts_with(|it: char| it.is_ascii_alphabetic())
        && word.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-');
    let path = Path::new(word);
    if !is_bare || path.symlink_metadata().is_ok() && !path.is_dir() {
        return Ok(());
    }
    let (status, text) = match is_whole_run() {
        true if path.is_dir() => return Ok(()),
        true => (Status::Failed, format!("`{word}` is neither a command nor a file")),
        false if path.is_dir() => (Status::Usage, format!("`{word}` is not a command")),
        false => (Status::Usage, format!("`{word}` is neither a command nor a file")),
    };
    let (grammar, lower) = (grammar(), word.to_ascii_lowercase());
    let names = Vec::from_iter(shown_commands(&grammar).map(clap::Command::get_name));
    let guess = GUESSES.iter().find(|(words, _)| words.split(' ').any(|it| it == lower));
    let help = match (guess, nearest(&lower, names.iter().copied().chain(["help"]))) {
        (Some((_, help)), _) => (*help).into(),
        (_, Some(name)) => format!("did you mean `brainprism {name}`?"),
        _ => format!("the commands are {}", names.join(", ")),
    };
    Err(Failure::new(status, text).help(help))
}

/// Replaces the parser's tips on an argument that it did not expect. Its own idea of a similar flag is
/// loose, and it knows nothing of other commands. `words` has the command first.
pub fn with_better_tips(
    mut error: clap::Error,
    words: &[OsString],
    grammar: &clap::Command,
) -> clap::Error {
    let command = words.get(1).and_then(|name| grammar.find_subcommand(name));
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(given)), Some(command)) =
        (error.kind(), error.get(ContextKind::InvalidArg), command)
    else {
        return error;
    };
    let has_flag = |command: &&clap::Command| {
        command.get_arguments().any(|it| match given.strip_prefix("--") {
            Some(long) => it.get_long() == Some(long),
            None => it.get_short().is_some_and(|short| *given == format!("-{short}")),
        })
    };
    let owners = shown_commands(grammar).filter(has_flag).map(|it| format!("'{}'", it.get_name()));
    let owners = Vec::from_iter(owners);
    let longs = command.get_arguments().filter_map(clap::Arg::get_long);
    let late = words[2..].iter().filter(|word| !Path::new(word).is_file());
    let tip = if !owners.is_empty() {
        let (owners, own) = (owners.join(", "), command.get_name());
        Some(format!("'{given}' is an option of {owners}, and not of '{own}'"))
    } else if let Some(long) = given.strip_prefix("--").and_then(|it| nearest(it, longs)) {
        Some(format!("a similar argument exists: '--{long}'"))
    } else if given.starts_with('-') && Path::new(given).is_file() {
        Some(format!("to name that file, write './{given}'"))
    } else {
        let meant = { late }.find_map(|word| grammar.find_subcommand(word));
        meant.map(|it| format!("a command comes first, as in 'brainprism {} ...'", it.get_name()))
    };
    // The parser would make up the line of usage from the flag that it had suggested.
    let usage = command.clone().render_usage();
    error.insert(ContextKind::Usage, ContextValue::StyledStr(usage));
    error.remove(ContextKind::SuggestedArg);
    error.remove(ContextKind::Suggested);
    if let Some(tip) = tip {
        let tips = vec![brainprism_report::printable(&tip).into()];
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips));
    }
    error
}

fn shown_commands(grammar: &clap::Command) -> impl Iterator<Item = &clap::Command> {
    grammar.get_subcommands().filter(|it| !it.is_hide_set() && it.get_name() != "help")
}

/// The name that `word` is a slip for, or is a part of.
fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let is_part = |name: &str| name.starts_with(word) || name.split('-').any(|it| it == word);
    let near =
        names.map(|name| (strsim::osa_distance(name, word), name)).filter(|&(slips, name)| {
            slips <= name.len() / 3 || word.len() > 2 && (is_part(name) || word.starts_with(name))
        });
    near.min().map(|it| it.1)
}
