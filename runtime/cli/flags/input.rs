//! Where a program's input comes from.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use brainprism_os::keyboard::Keys;
use brainprism_os::{self as os, stdio};

use crate::output::failure::{Failure, Result, Status};
use brainprism_report::Subject;

#[derive(clap::Args)]
#[group(skip)]
pub struct InputArguments {
    /// The program's input, in place of standard input
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    input: Option<OsString>,

    /// Take the program's input from a file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    input_file: Option<PathBuf>,

    /// Pass each key at once, with no echo, if the input is a terminal
    #[arg(long)]
    keys: bool,
}

enum Origin<'a> {
    Bytes(&'a [u8]),
    File(&'a Path),
    Standard,
}

impl InputArguments {
    fn origin<'a>(&'a self, subject: &'a Subject) -> Result<Origin<'a>> {
        let clash =
            |text: &str| Err(Failure::new(Status::Usage, text).help("leave one of the two out"));
        match (&subject.loaded.input, &self.input, &self.input_file) {
            (Some(_), Some(_), _) => clash("--input gives a second input: the source has its own"),
            (Some(_), _, Some(_)) => {
                clash("--input-file gives a second input: the source has its own")
            }
            (Some(_), ..) if self.keys => {
                clash("--keys has no terminal to read: the source holds the input")
            }
            (_, Some(_), _) if self.keys => {
                clash("--keys has no terminal to read: --input is the input")
            }
            (Some(bytes), ..) => Ok(Origin::Bytes(bytes)),
            (_, Some(text), _) => Ok(Origin::Bytes(text.as_encoded_bytes())),
            (_, _, Some(path)) if path != Path::new("-") => Ok(Origin::File(path)),
            _ => Ok(Origin::Standard),
        }
    }

    /// Whether the input is at hand, and is not for whoever runs the program to give.
    pub fn is_given(&self, subject: &Subject) -> Result<bool> {
        Ok(!matches!(self.origin(subject)?, Origin::Standard))
    }

    pub fn is_terminal(&self, subject: &Subject) -> Result<bool> {
        Ok(match self.origin(subject)? {
            Origin::Bytes(_) => false,
            Origin::File(path) => os::keyboard::is_terminal(path),
            Origin::Standard => io::stdin().is_terminal(),
        })
    }

    /// Opens the input. A terminal passes single keys for as long as the second result lives.
    pub fn open<'a>(&'a self, subject: &'a Subject) -> Result<(Box<dyn Read + 'a>, Option<Keys>)> {
        Ok(match self.origin(subject)? {
            Origin::Bytes(bytes) => (Box::new(Cursor::new(bytes)), None),
            Origin::File(path) => {
                let file = open_file(path)?;
                let keys = self.keys.then(|| Keys::pass(&file)).flatten();
                (Box::new(stdio::Input(file)), keys)
            }
            Origin::Standard => {
                let keys = self.keys.then(|| Keys::pass(&io::stdin())).flatten();
                (Box::new(stdio::Input(io::stdin())), keys)
            }
        })
    }
}

fn open_file(path: &Path) -> Result<File> {
    let opened =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    opened.map_err(|error| {
        let text = format!("cannot read {}: {}", path.display(), os::describe(&error));
        Failure::new(Status::Failed, text)
    })
}
