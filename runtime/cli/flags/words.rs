//! From a line that has been parsed back to its words, and what to say of one that could not be.

use std::ffi::OsStr;

use clap::parser::ValueSource;

use crate::Context;
use crate::output::failure::{Failure, Status};
use crate::output::files;

/// The words for those of this line's arguments that `command` has and `is_kept` picks.
pub fn given(
    command: &clap::Command,
    context: &Context,
    is_kept: impl Fn(&clap::Arg) -> bool,
) -> Vec<Vec<u8>> {
    let mut words = Vec::new();
    let Some((_, given)) = context.matches.subcommand() else { return words };
    for argument in command.get_arguments().filter(|it| is_kept(it)) {
        let id = argument.get_id();
        if !given.ids().any(|it| it == id)
            || given.value_source(id.as_str()) != Some(ValueSource::CommandLine)
        {
            continue;
        }
        let flag = flag(argument).map(String::into_bytes);
        for value in given.get_raw(id.as_str()).into_iter().flatten().map(OsStr::as_encoded_bytes) {
            let is_like_flag = value.len() > 1 && value.starts_with(b"-");
            match flag.clone() {
                Some(flag) if argument.get_num_args().is_some_and(|it| !it.takes_values()) => {
                    words.push(flag)
                }
                Some(flag) if is_like_flag => words.push([&flag, &b"="[..], value].concat()),
                Some(flag) => words.extend([flag, value.into()]),
                None if is_like_flag => words.insert(0, [b"./", value].concat()),
                None => words.insert(0, value.into()),
            }
        }
    }
    words
}

/// An argument as it is typed, unless it is positional.
pub fn flag(argument: &clap::Arg) -> Option<String> {
    let long = argument.get_long().map(|long| format!("--{long}"));
    long.or(argument.get_short().map(|short| format!("-{short}")))
}

/// Prints what the parser has to say, which is help, the version, or what is wrong.
pub fn refusal(error: clap::Error) -> Failure {
    if error.use_stderr() {
        let _ = error.print();
        return Failure::quiet(Status::Usage);
    }
    error
        .print()
        .map_or_else(|error| files::unprintable(&error), |()| Failure::quiet(Status::Finished))
}
