//! A copy of the browser's documents, as files.
//!
//! A browser keeps a store for each port, so a studio on another port would start empty. Each page
//! keeps its store in step with this mirror. A file is one revision of one document and never
//! changes, so servers can share the folder with no lock. `page/mirror.js` has the rules.

use std::fs;
use std::io::{self, ErrorKind};

use serde::Deserialize;
use serde_json::{Value, json};

use super::folder::Folder;
use crate::wire::{Answer, Code, Refusal};

const EXTENSION: &str = ".json";

#[derive(Deserialize)]
#[serde(tag = "act", rename_all = "lowercase")]
pub enum Order {
    List,
    Read { name: String },
    Write { name: String, text: String },
    Remove { name: String },
}

pub fn obey(folder: &Folder, order: Order) -> Answer {
    let done = match order {
        Order::List => list(folder),
        Order::Read { name } => {
            let bytes = unless_gone(fs::read(folder.path().join(file(&name)?)));
            bytes.map(|bytes| json!({ "text": String::from_utf8_lossy(&bytes) }))
        }
        Order::Write { name, text } => {
            folder.write(&file(&name)?, text.as_bytes()).map(|_| json!({}))
        }
        Order::Remove { name } => {
            unless_gone(fs::remove_file(folder.path().join(file(&name)?))).map(|()| json!({}))
        }
    };
    done.map_err(|error| {
        let (folder, why) = (folder.path().display(), brainprism_os::describe(&error));
        Refusal::new(format!("cannot use {folder}: {why}"))
    })
}

fn list(folder: &Folder) -> io::Result<Value> {
    let files = unless_gone(fs::read_dir(folder.path()).and_then(Iterator::collect));
    let name = |file: fs::DirEntry| {
        let name = file.file_name().to_str()?.strip_suffix(EXTENSION)?.to_owned();
        is_name(&name).then_some(name)
    };
    let files: Vec<_> = files?;
    Ok(json!({ "names": Vec::from_iter(files.into_iter().filter_map(name)) }))
}

/// A name can lead nowhere but to a file of the mirror.
fn file(name: &str) -> Answer<String> {
    match is_name(name) {
        true => Ok(format!("{name}{EXTENSION}")),
        false => Err(Refusal::coded(Code::BadRequest, "that is no name of a revision")),
    }
}

fn is_name(name: &str) -> bool {
    let is_allowed = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_');
    name.len() <= 200 && name.contains('_') && name.bytes().all(is_allowed)
}

/// Another page may have replaced a revision meanwhile.
fn unless_gone<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(T::default()),
        result => result,
    }
}
