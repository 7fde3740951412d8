//! The studio's folder, among the user's data. Only the user can read the files in it.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Where the secret and the mirror of the documents outlast a server.
pub struct Folder(PathBuf);

impl Folder {
    /// Makes the folder, if it is not there.
    pub fn at(path: PathBuf) -> io::Result<Self> {
        fs::create_dir_all(&path)?;
        Ok(Self(path))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Writes a file, whole or not at all, and gives its path.
    pub fn write(&self, name: &str, bytes: &[u8]) -> io::Result<PathBuf> {
        let path = self.0.join(name);
        self.draft(bytes)?.persist(&path)?;
        Ok(path)
    }

    /// A complete file that has no name yet. A temporary file is private from the start.
    pub(crate) fn draft(&self, bytes: &[u8]) -> io::Result<NamedTempFile> {
        fs::create_dir_all(&self.0)?;
        let mut draft = NamedTempFile::new_in(&self.0)?;
        draft.write_all(bytes)?;
        draft.as_file().sync_data()?;
        Ok(draft)
    }
}
