//! Takes the place of `unpack` in a build without the feature `compression`, and refuses every
//! file.

use std::io::{self, BufRead, Read};

use super::format::Compression;

pub(super) fn reader(_: Compression, _: impl BufRead) -> io::Result<Box<dyn Read>> {
    Err(io::Error::other("brainprism was built without the feature `compression`"))
}
