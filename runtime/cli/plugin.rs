//! `plugin`: the commands for authors of dialects.

use std::path::PathBuf;

use crate::failure::{Failure, Result, Status};
use crate::scaffold::{self, Language};
use crate::{check, files};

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
}

impl Arguments {
    pub fn execute(self) -> Result {
        match self {
            Self::New { folder, lang } => match scaffold::create(&folder, lang) {
                Ok(directions) => files::print_text(&directions),
                Err(error) => Err(Failure::new(Status::Failed, error.to_string())),
            },
            Self::Check(arguments) => arguments.execute(),
        }
    }
}
