//! The secret in the studio's address, which keeps other users of the machine out.

use std::io::{self, ErrorKind};
use std::{fmt, fs};

use sha2::{Digest, Sha256};

use super::folder::Folder;

const FILE: &str = "secret";
const BYTES: usize = 24;

/// Random hexadecimal digits.
pub struct Secret(String);

impl Secret {
    /// One that no other server has.
    pub fn new() -> io::Result<Self> {
        let mut bytes = [0; BYTES];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self(bytes.map(|byte| format!("{byte:02x}")).concat()))
    }

    /// The user's own, which is made on first use. With it, an open page outlives its server.
    pub fn kept_in(folder: &Folder) -> io::Result<Self> {
        let path = folder.path().join(FILE);
        if !path.exists() {
            // Of two studios that start at once, both take the secret of the first.
            match folder.draft(Self::new()?.0.as_bytes())?.persist_noclobber(&path) {
                Err(it) if it.error.kind() != ErrorKind::AlreadyExists => return Err(it.error),
                _ => {}
            }
        }
        let text = fs::read_to_string(&path)?.trim().to_ascii_lowercase();
        match text.len() == 2 * BYTES && text.bytes().all(|it| it.is_ascii_hexdigit()) {
            true => Ok(Self(text)),
            false => Err(io::Error::other(format!("its file `{FILE}` is damaged: delete that"))),
        }
    }

    /// Digests are compared, so the time that this takes tells nothing of the secret.
    pub(crate) fn matches(&self, token: &str) -> bool {
        Sha256::digest(token) == Sha256::digest(&self.0)
    }
}

impl fmt::Display for Secret {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
