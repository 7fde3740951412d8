//! Turns a file, as anyone may have saved it, into clean text or pixels.
//!
//! The content says which of the two a file is. Its name never does.

#[cfg_attr(not(feature = "pictures"), path = "no_codecs.rs")]
mod codecs;
mod format;
mod location;
mod picture;
mod text;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::OnceLock;

use crate::abi::Place;
use crate::load::Error;
use crate::load::ErrorKind;
use crate::program::Message;
use brainprism_os as os;
use format::Format;
use location::LineIndex;

pub use location::{Heading, Location};
pub(crate) use picture::Marker;
pub use picture::Picture;

const MOST_TEXT_BYTES: u64 = 128 << 20;
const MOST_PICTURE_BYTES: u64 = 1 << 30;

/// A decoded file: text or pixels, in no dialect yet.
///
/// ```
/// # use brainprism_runtime as brainprism;
/// let source = brainprism::Source::from_bytes("wide.b", b"\xFF\xFE+\0.\0".to_vec())?;
/// assert_eq!(source.text(), Some("+."));
/// # Ok::<(), brainprism::Error>(())
/// ```
#[derive(Debug)]
pub struct Source {
    name: String,
    pub(crate) content: Content,
    pub(crate) marker: Option<Marker>,
    /// What was odd about the file.
    pub(crate) remarks: Vec<Message>,
    lines: OnceLock<LineIndex>,
}

#[derive(Debug)]
pub(crate) enum Content {
    Text(String),
    Picture(Picture),
}

impl Source {
    /// Reads and decodes a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().to_string_lossy().into_owned();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        let bytes = read_within_limits(&name, file, size)?;
        Self::from_bytes(name, bytes)
    }

    /// Reads and decodes a stream. `name` is for messages, and its extension may pick the dialect.
    pub fn read(name: impl Into<String>, reader: impl Read) -> Result<Self, Error> {
        let name = name.into();
        let bytes = read_within_limits(&name, reader, 0)?;
        Self::from_bytes(name, bytes)
    }

    /// Decodes the bytes of a file. `name` is as for [`Source::read`].
    pub fn from_bytes(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, Error> {
        let name = name.into();
        let format = Format::of(&bytes);
        check_size(&name, format, bytes.len() as u64)?;
        let mut remarks = Vec::new();
        let (content, marker) = match format {
            Format::Picture(format) => {
                let (picture, marker) = codecs::read(&name, format, &bytes, &mut remarks)?;
                (Content::Picture(picture), marker)
            }
            Format::Foreign(what) => return Err(no_source(&name, &format!("is {what}"))),
            Format::Text if format::names_picture(&name) && !format::is_plain_text(&bytes) => {
                return Err(false_picture(&name));
            }
            Format::Text => (Content::Text(text::decode(&name, bytes, &mut remarks)?), None),
        };
        Ok(Self { marker, remarks, ..Self::new(name, content) })
    }

    /// Takes text that is decoded already. `name` is as for [`Source::read`].
    pub fn from_text(name: impl Into<String>, text: impl Into<String>) -> Result<Self, Error> {
        let (name, text) = (name.into(), text.into());
        check_size(&name, Format::Text, text.len() as u64)?;
        Ok(Self::new(name, Content::Text(text::without_preamble(text))))
    }

    pub(crate) fn new(name: String, content: Content) -> Self {
        Self { name, content, marker: None, remarks: Vec::new(), lines: OnceLock::new() }
    }

    /// The name that messages know the source by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, unless this is a picture. A `#!` line has been turned into spaces.
    pub fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Text(text) => Some(text),
            Content::Picture(_) => None,
        }
    }

    /// The picture, unless this is a text.
    pub fn picture(&self) -> Option<&Picture> {
        match &self.content {
            Content::Text(_) => None,
            Content::Picture(picture) => Some(picture),
        }
    }

    /// Finds an op's place. In a text the first call builds an index, and the rest take no time.
    pub fn locate(&self, place: Place) -> Location {
        match &self.content {
            Content::Text(text) => {
                self.lines.get_or_init(|| LineIndex::new(text)).locate(text, place.x as usize)
            }
            Content::Picture(_) => Location::of_pixel(place),
        }
    }

    /// The name and a place, as in `prog.b:3:14` or `prog.png: pixel 12,3`.
    pub fn cite(&self, place: Place) -> String {
        match self.locate(place) {
            at @ Location::Text { .. } => format!("{}:{at}", self.name),
            at @ Location::Pixel { .. } => format!("{}: pixel {at}", self.name),
        }
    }

    /// Writes the source as a file: UTF-8 text, or a PNG with the marker that names its dialect.
    pub fn write(&self, mut writer: impl Write) -> io::Result<()> {
        match &self.content {
            Content::Text(text) => writer.write_all(text.as_bytes()),
            Content::Picture(picture) => codecs::write_png(picture, self.marker.as_ref(), writer),
        }
    }

    pub(crate) fn extension(&self) -> Option<&str> {
        Path::new(&self.name).extension()?.to_str()
    }

    /// If this is a text with a picture's name, the error to give should it be no program either.
    pub(crate) fn misnamed(&self) -> Option<Error> {
        (self.text().is_some() && format::names_picture(&self.name))
            .then(|| false_picture(&self.name))
    }
}

/// Reads no more than the limit, and next to nothing if `size` already says that it is past it.
fn read_within_limits(name: &str, mut reader: impl Read, size: u64) -> Result<Vec<u8>, Error> {
    let failed = |error| unreadable(name, &error);
    let mut bytes = Vec::with_capacity(format::HEAD);
    reader.by_ref().take(format::HEAD as u64).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() == format::HEAD {
        let format = Format::of(&bytes);
        check_size(name, format, size)?;
        let rest = (size as usize).saturating_sub(bytes.len());
        bytes.try_reserve_exact(rest).map_err(|error| failed(error.into()))?;
        os::pages::prepare(bytes.spare_capacity_mut());
        reader.take(most_bytes(format)).read_to_end(&mut bytes).map_err(failed)?;
    }
    Ok(bytes)
}

fn most_bytes(format: Format) -> u64 {
    match format {
        Format::Picture(_) => MOST_PICTURE_BYTES,
        Format::Text | Format::Foreign(_) => MOST_TEXT_BYTES,
    }
}

fn check_size(name: &str, format: Format, size: u64) -> Result<(), Error> {
    let most = most_bytes(format);
    if size <= most {
        return Ok(());
    }
    let text = format!("{name} is too large: the limit for such a file is {} MiB", most >> 20);
    Err(Error::new(ErrorKind::Source, text))
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read {name}: {}", os::describe(error)))
}

fn false_picture(name: &str) -> Error {
    no_source(name, "is named like a picture, but does not hold one that can be read")
        .help("if it was downloaded, the download may have failed")
}

fn no_source(name: &str, problem: &str) -> Error {
    Error::new(ErrorKind::Source, format!("{name} {problem}"))
        .help("a program is plain text, or a PNG, GIF, BMP, PNM, TIFF, WebP, QOI or JPEG picture")
}
