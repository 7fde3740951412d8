//! Takes the place of `codecs` in a build without the feature `pictures`, and refuses every file.

use std::io::{self, Write};

use super::format::PictureFormat;
use super::{Marker, Picture};
use crate::load::{Error, ErrorKind};
use crate::program::Message;

const LACK: &str = "brainprism was built without the feature `pictures`";

pub(super) fn read(
    name: &str,
    _: PictureFormat,
    _: &[u8],
    _: &mut Vec<Message>,
) -> Result<(Picture, Result<Option<Marker>, Error>), Error> {
    Err(Error::new(ErrorKind::Source, format!("{name} is a picture, and {LACK}")))
}

pub(super) fn write_png(_: &Picture, _: Option<&Marker>, _: impl Write) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::Unsupported, LACK))
}
