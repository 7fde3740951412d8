//! Makes a document of a file, which is read as the command line reads it.

use std::collections::BTreeMap;
use std::path::Path;

use brainprism_runtime::observe::commands;
use brainprism_runtime::{
    Error, Layout, Loaded, Message, Options, Picture, Program, Registry, Severity, Source,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::document::{self, CODEL, Content, Document, MOST_TEXT_BYTES};
use crate::state::Studio;
use crate::wire::{self, Answer, Bytes, Refusal};
use brainprism_report::Report;

#[derive(Deserialize)]
pub struct Upload {
    name: String,
    bytes: Bytes,
    dialect: Option<String>,
    #[serde(default)]
    options: BTreeMap<String, String>,
}

/// What came of a file. One with a mistake at some place in it has an error and a document too,
/// since the editor is where to mend it.
#[derive(Clone)]
pub struct Opened {
    pub document: Option<Document>,
    pub messages: Vec<Value>,
    is_sound: bool,
}

impl From<Refusal> for Opened {
    fn from(Refusal { messages, .. }: Refusal) -> Self {
        Self { document: None, messages, is_sound: false }
    }
}

pub fn open(studio: &Studio, Upload { name, bytes, dialect, options }: Upload) -> Answer {
    let options = document::options(dialect.as_deref(), &options);
    let script_line = script_line(&bytes.0);
    let source = Source::from_bytes(name, bytes.0)?;
    let Opened { document, messages, is_sound } =
        read(&studio.registry, &source, &options, script_line)?;
    Ok(json!({ "document": document, "messages": messages, "isSound": is_sound }))
}

/// A first line that starts with `#!`. A source has it blanked, but an editor must keep it.
pub fn script_line(file: &[u8]) -> Option<String> {
    let line = file.split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
    let line = str::from_utf8(line).ok()?.trim_start_matches('\u{FEFF}');
    line.starts_with("#!").then(|| line.into())
}

pub fn read(
    registry: &Registry,
    source: &Source,
    given: &Options,
    script_line: Option<String>,
) -> Answer<Opened> {
    let show = |message| wire::report(&Report::new(message, Some(source)), None);
    let loaded = registry.load(source, given);
    let mut messages = match &loaded {
        Ok(loaded) => Vec::from_iter(loaded.remarks.iter().map(show)),
        Err(Error { remarks, message, .. }) => remarks.iter().chain([message]).map(show).collect(),
    };
    let is_sound = loaded.is_ok();
    if loaded.as_ref().is_err_and(|error| error.message.place.is_none()) {
        return Ok(Opened { document: None, messages, is_sound });
    }

    let (dialect, options) = registry.reading(source, given)?;
    let content = match source.picture() {
        Some(picture) => {
            let codel = options.get(CODEL).and_then(|codel| codel.parse().ok()).unwrap_or(1u32);
            let by_codel = [picture.width(), picture.height()].map(|it| (it / codel.max(1)).max(1));
            cells(picture, loaded.as_ref().ok().and_then(|it| it.cells).unwrap_or(by_codel.into()))
        }
        None => {
            // More than this is too much whatever its line ends, and it may be gigabytes.
            let text = source.text_in(0..2 * MOST_TEXT_BYTES + 8).unwrap_or_default();
            let line = script_line.unwrap_or_default();
            let text = format!("{line}{}", text.get(line.len()..).unwrap_or(&text));
            // A text area knows only line feeds.
            Content::Text { text: text.replace("\r\n", "\n").replace('\r', "\n") }
        }
    };
    content.check_size(source.name())?;
    let kept = (dialect.options().iter().filter(|option| option.name != CODEL))
        .filter_map(|option| Some((option.name.into(), options.get(option.name)?.into())));
    let name =
        Path::new(source.unpacked_name()).file_name().unwrap_or_default().to_string_lossy().into();
    let mut document =
        Document { name, dialect: dialect.name().into(), options: kept.collect(), content };

    if let (Ok(loaded), Some(_)) = (&loaded, source.picture())
        && !means(&document, &loaded.program, registry)
    {
        document.content = redrawn(loaded, &options)?;
        let text = "the picture's cells are uneven, so the same program is laid out afresh";
        messages.push(wire::message(&Message::new(Severity::Note, text), None));
    }
    Ok(Opened { document: Some(document), messages, is_sound })
}

/// The pixel at the centre of each cell.
fn cells(picture: &Picture, (columns, rows): (u32, u32)) -> Content {
    let (width, height) = (columns.min(picture.width()), rows.min(picture.height()));
    let centres = |cells: u32, pixels: u32| {
        (0..cells as usize).map(move |cell| (2 * cell + 1) * pixels as usize / (2 * cells as usize))
    };
    let mut pixels = Vec::new();
    for y in centres(height, picture.height()) {
        for x in centres(width, picture.width()) {
            pixels.extend(&picture.pixels()[4 * (y * picture.width() as usize + x)..][..4]);
        }
    }
    Content::Picture { width, height, pixels: Bytes(pixels) }
}

/// Whether a document is the program that the file held. An uneven grid may have fooled [`cells`].
fn means(document: &Document, program: &Program, registry: &Registry) -> bool {
    let loaded = document.clone().draft(registry).and_then(|draft| draft.load(registry));
    loaded.is_ok_and(|loaded| commands(&loaded.program).eq(commands(program)))
}

fn redrawn(Loaded { dialect, program, .. }: &Loaded, options: &Options) -> Answer<Content> {
    let source = dialect.encode(program, &Layout::default(), options)?.source;
    let picture = source.picture().expect("a dialect writes its own medium");
    Ok(cells(picture, (picture.width(), picture.height())))
}
