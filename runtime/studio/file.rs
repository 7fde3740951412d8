//! The file that the command line named, which another editor may be changing.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use brainprism_runtime::{Error, Options, Registry, Source};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::document::{Document, MOST_TEXT_BYTES};
use crate::opening::{self, Opened};
use crate::state::Studio;
use crate::wire::{Answer, Refusal};

/// A file for the page to start with.
pub struct File {
    path: PathBuf,
    options: Options,
    /// As it was at the start.
    pub(crate) document: Document,
    /// Nothing for a stream, which cannot be read again.
    pub(crate) stamp: Option<String>,
}

#[derive(Deserialize)]
pub struct Seen {
    stamp: String,
}

impl File {
    /// Reads a file, or `stdin` for `-`. `show` gets each message about it, and whether that
    /// is an error. After one that an editor could not mend, there is no file.
    pub fn open(
        path: &Path,
        stdin: impl Read,
        options: &Options,
        registry: &Registry,
        show: impl Fn(&str, bool),
    ) -> Result<Option<Self>, Error> {
        let stamp = stamp(path);
        let (document, messages) = read(path, stdin, options, registry)?;
        for message in &messages {
            show(message["report"].as_str().unwrap_or_default(), message["severity"] == "error");
        }
        Ok(document.map(|document| Self {
            path: path.into(),
            options: options.clone(),
            document,
            stamp,
        }))
    }

    /// Gives the file as it is now, if that is not as the page has seen it. An editor that saves may
    /// take it away for a moment, which is no news.
    pub(crate) fn look(&self, studio: &Studio, seen: Seen) -> Answer {
        let Some(stamp) = stamp(&self.path).filter(|it| *it != seen.stamp) else {
            return Ok(Value::Null);
        };
        let (document, messages) = read(&self.path, io::empty(), &self.options, &studio.registry)
            .unwrap_or_else(|error| (None, Refusal::from(error).messages));
        Ok(json!({ "stamp": stamp, "document": document, "messages": messages }))
    }
}

/// What changes whenever a file does.
fn stamp(path: &Path) -> Option<String> {
    let facts = path.metadata().ok().filter(|it| it.is_file() && path != Path::new("-"))?;
    Some(format!("{} {:?}", facts.len(), facts.modified().ok()?))
}

fn read(
    path: &Path,
    stdin: impl Read,
    options: &Options,
    registry: &Registry,
) -> Result<(Option<Document>, Vec<Value>), Error> {
    let source = match path == Path::new("-") {
        true => Source::read("<stdin>", stdin)?,
        false => Source::open(path)?,
    };
    let mut head = Vec::new();
    if path.is_file() && source.picture().is_none() {
        // Failing here only costs the `#!` line.
        let file = fs::File::open(path);
        let _ = file.and_then(|it| it.take(MOST_TEXT_BYTES as u64).read_to_end(&mut head));
    }
    Ok(match opening::read(registry, &source, options, opening::script_line(&head)) {
        Ok(Opened { document, messages, .. }) => (document, messages),
        Err(Refusal { messages, .. }) => (None, messages),
    })
}
