//! Turns the bytes of a text into characters.

use super::file::unreadable;
use super::squeeze::{self, Squeezed};
use super::text::Text;
use crate::load::{Error, ErrorKind};

/// Decodes UTF-8, or UTF-16 that has a byte-order mark. A byte of a legacy code page becomes
/// U+FFFD, which is a comment like the character that it was.
pub(super) fn decode(name: &str, Squeezed { bytes, runs }: Squeezed) -> Result<Text, Error> {
    let bytes = match String::from_utf8(bytes) {
        Ok(short) => return Ok(Text::new(short, runs)),
        Err(error) => error.into_bytes(),
    };
    // Decoding moves the bytes, so the runs are found again afterwards.
    let no_memory = |error: std::collections::TryReserveError| unreadable(name, &error.into());
    let file = squeeze::whole(&bytes, &runs).map_err(no_memory)?;
    let (whole, encoding, has_errors) = encoding_rs::UTF_8.decode(&file);
    if has_errors && encoding != encoding_rs::UTF_8 {
        let text = format!("{name} is damaged or cut short: it is not whole UTF-16");
        return Err(Error::new(ErrorKind::Source, text).help("save or download it again"));
    }
    let mut text = Text::shortened(&whole).map_err(no_memory)?;
    text.undecoded = has_errors.then_some(Squeezed { bytes, runs });
    Ok(text)
}
