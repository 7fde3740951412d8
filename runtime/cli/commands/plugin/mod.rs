//! `plugin`: the commands for authors of dialects.

mod check;
mod install;
mod scaffold;

use std::path::PathBuf;

use crate::output::failure::{Failure, Result, Status};
use crate::output::files;
use scaffold::Language;

#[derive(clap::Subcommand)]
pub enum Arguments {
    /// Write a small dialect that builds as it stands
    New {
        /// A new or empty folder, which the dialect is named after
        #[arg(value_name = "DIR")]
        folder: PathBuf,

        /// The language to write it in
        #[arg(long, value_enum, default_value = "rust")]
        lang: Language,
    },
    /// Try a plugin on odd sources, on every engine, and through a round trip
    Check(check::Arguments),
    /// Copy a plugin into your own folder, where every command finds it
    Install {
        /// A library or a table, or a folder that holds one
        path: PathBuf,
    },
    /// Take a plugin out of your own folder
    Remove {
        /// The name of one of its dialects, or of its file
        name: String,
    },
}

impl Arguments {
    pub fn execute(self) -> Result {
        match self {
            Self::New { folder, lang } => match scaffold::create(&folder, lang) {
                Ok(directions) => files::print_text(&directions),
                Err(error) => Err(Failure::new(Status::Failed, error.to_string())),
            },
            Self::Check(arguments) => arguments.execute(),
            Self::Install { path } => install::install(&path),
            Self::Remove { name } => install::remove(&name),
        }
    }
}
