//! The file that the command line named, which the page saves to and another editor may change.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use brainprism_runtime::{Error, Options, Registry, Source};
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::form::Form;
use crate::opening::{self, Opened};
use crate::saving::{self, Work};
use crate::state::Studio;
use crate::wire::{Answer, Refusal};

/// Replaces a file, whole or not at all, or says why it could not.
pub type Writer = fn(&Path, &[u8]) -> Result<(), String>;

/// A file for the page to start with.
pub struct File {
    path: PathBuf,
    /// What a document knows its file by, from whatever folder that is named. A stream has none.
    address: Option<String>,
    options: Options,
    is_named: bool,
    /// As it was at the start, which is all that there is of a stream.
    first: Opened,
    writer: Writer,
    /// The last stamp, and the length and time that the file had then.
    stamped: Mutex<Option<((u64, SystemTime), String)>>,
    /// Held from the check of a save to its end, so that two tabs cannot both pass the check.
    saving: Mutex<()>,
}

#[derive(Deserialize)]
pub struct Order {
    /// The address of the file that the document is of.
    path: String,
    /// The stamp of the content that the user knows will be replaced.
    replaces: Option<String>,
    /// Whether the user knows that the file cannot be written in the form that it has.
    #[serde(default)]
    reforms: bool,
    #[serde(flatten)]
    work: Work,
}

impl File {
    /// Reads a file, or `stdin` for `-`. `show` gets each message about it, and whether that
    /// is an error. After one that an editor could not mend, there is no file. `is_named` is
    /// whether the options name a dialect.
    pub fn open(
        path: &Path,
        (stdin, writer): (impl Read, Writer),
        (options, is_named): (&Options, bool),
        registry: &Registry,
        show: impl Fn(&str, bool),
    ) -> Result<Option<Self>, Error> {
        let is_stdin = path == Path::new("-");
        let source = if is_stdin { Source::read("<stdin>", stdin) } else { Source::open(path) }?;
        let is_stream = is_stdin || !path.is_file();
        let first = opened(&source, (options, is_named), registry);
        for message in &first.messages {
            show(message["report"].as_str().unwrap_or_default(), message["severity"] == "error");
        }
        let address = brainprism_os::paths::canonical(path).ok().filter(|_| !is_stream);
        Ok(first.document.is_some().then(|| Self {
            path: path.into(),
            address: address.map(|it| it.to_string_lossy().into()),
            options: options.clone(),
            is_named,
            first,
            writer,
            stamped: Mutex::default(),
            saving: Mutex::default(),
        }))
    }

    /// The page asks this often, so a file is only hashed again if its length or time has changed.
    pub(crate) fn status(&self) -> Value {
        let facts = self.address.as_ref().and_then(|_| self.path.metadata().ok());
        let facts = facts.and_then(|it| Some((it.len(), it.modified().ok()?)));
        let mut stamped = self.stamped.lock().unwrap_or_else(PoisonError::into_inner);
        if stamped.as_ref().map(|it| it.0) != facts {
            *stamped = facts.and_then(|facts| Some((facts, stamp(&self.path).ok()?)));
        }
        let (stamp, flags) = (stamped.as_ref().map(|it| &it.1), format!("{:?}", self.options));
        json!({ "path": self.address, "stamp": stamp, "flags": flags })
    }

    /// The file as it is now. Its stamp is taken first, so a change meanwhile is seen later.
    pub(crate) fn read(&self, studio: &Studio) -> Value {
        let (stamp, opened) = match self.address {
            Some(_) => (stamp(&self.path).ok(), self.now(&studio.registry)),
            None => (None, self.first.clone()),
        };
        let mut answer = json!(opened);
        (answer["path"], answer["stamp"]) = (json!(self.address), json!(stamp));
        answer
    }

    /// Saves a document, unless there is something to ask the user first. The answer says which.
    pub(crate) fn write(&self, studio: &Studio, order: Order) -> Answer {
        if self.address.as_ref() != Some(&order.path) {
            return Err(Refusal::new(format!("this studio was not started on {}", order.path)));
        }
        let _saving = self.saving.lock().unwrap_or_else(PoisonError::into_inner);
        let unreadable = |error: io::Error| {
            let why = brainprism_os::describe(&error);
            Refusal::new(format!("cannot read {}: {why}", self.path.display()))
        };
        let old = match fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            old => Some(old.map_err(unreadable)?),
        };
        let form = Form::of(&self.path, old.as_deref(), self.now(&studio.registry).document)?;
        let (bytes, text) = form.file(&order.work, &self.options, studio)?;
        // This comes after the slow work, so that a change has the least time to slip in.
        match stamp(&self.path) {
            Ok(now) if order.replaces.as_ref() != Some(&now) => {
                return Ok(json!({ "outcome": "changed" }));
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(unreadable(error)),
            _ => {}
        }
        if let Some(loss) = form.loss.filter(|_| !order.reforms) {
            return Ok(json!({ "outcome": "reforms", "loss": loss }));
        }
        (self.writer)(&self.path, &bytes).map_err(Refusal::new)?;
        let saved = format!("{:x}", Sha256::digest(&bytes));
        *self.stamped.lock().unwrap_or_else(PoisonError::into_inner) = None;
        let messages = Vec::from_iter(saving::left_out(&order.work.choices));
        Ok(json!({ "outcome": "saved", "stamp": saved, "text": text, "messages": messages }))
    }

    fn now(&self, registry: &Registry) -> Opened {
        match Source::open(&self.path) {
            Ok(source) => opened(&source, (&self.options, self.is_named), registry),
            Err(error) => Refusal::from(error).into(),
        }
    }
}

/// What changes whenever a file's content does, and only then.
fn stamp(path: &Path) -> io::Result<String> {
    let mut hash = Sha256::new();
    io::copy(&mut fs::File::open(path)?, &mut hash)?;
    Ok(format!("{:x}", hash.finalize()))
}

fn opened(source: &Source, (options, is_named): (&Options, bool), registry: &Registry) -> Opened {
    opening::read(registry, source, options, is_named).unwrap_or_else(Into::into)
}
