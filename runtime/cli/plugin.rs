//! `plugin`: the commands for authors of dialects.

use std::path::PathBuf;

use crate::failure::{Failure, Result, Status};
use crate::scaffold::{self, Language};
use crate::{Context, files};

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
}

impl Arguments {
    pub fn execute(self, _context: &Context) -> Result {
        match self {
            Self::New { folder, lang } => match scaffold::create(&folder, lang) {
                Ok(directions) => files::print_text(&directions),
                Err(error) => Err(Failure::new(Status::Failed, error.to_string())),
            },
        }
    }
}
