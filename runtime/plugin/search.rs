//! Where libraries are sought. The current folder is never among the places.

use std::env;
use std::ffi::OsStr;
use std::path::Path;

use super::{Registry, unusable};
use crate::{Error, Origin, os};

impl Registry {
    /// Opens every library in a folder, in the order of their names, and gives the failures.
    ///
    /// As on `PATH`, a file is passed over if one of the same name has been opened.
    ///
    /// # Safety
    ///
    /// As for [`Registry::open`], for each library.
    #[must_use]
    pub unsafe fn open_folder(&mut self, folder: impl AsRef<Path>) -> Vec<Error> {
        // SAFETY: the caller vouches for the libraries.
        unsafe { self.open_matching(folder.as_ref(), "") }
    }

    /// Opens the libraries in the usual places, and gives the failures. The places are, in order:
    ///
    /// 1. each file or folder in `BRAINPRISM_PLUGIN_PATH`;
    /// 2. `brainprism/plugins` in the user's data folder;
    /// 3. the executable's folder, where only files with `brainprism` in their names are tried;
    /// 4. `../lib/brainprism` from there.
    ///
    /// # Safety
    ///
    /// As for [`Registry::open`], for each library.
    #[must_use]
    pub unsafe fn search(&mut self) -> Vec<Error> {
        let listed = env::var_os("BRAINPRISM_PLUGIN_PATH").unwrap_or_default();
        let executable = env::current_exe().ok();
        let beside = executable.as_deref().and_then(Path::parent);
        let places = env::split_paths(&listed)
            .filter(|path| !path.as_os_str().is_empty())
            .chain(os::paths::data_folder().map(|data| data.join("brainprism/plugins")))
            .map(|place| (place, ""))
            .chain(beside.map(|folder| (folder.into(), "brainprism")))
            .chain(beside.map(|folder| (folder.join("../lib/brainprism"), "")));
        // SAFETY: the caller vouches for the libraries.
        places.flat_map(|(place, word)| unsafe { self.open_matching(&place, word) }).collect()
    }

    /// Opens `place` if it is a file, and otherwise the libraries in it that have `word` in their
    /// names. A place that does not exist has none.
    unsafe fn open_matching(&mut self, place: &Path, word: &str) -> Vec<Error> {
        let mut paths: Vec<_> = match place.read_dir() {
            Ok(entries) => entries
                .filter_map(|entry| Some(entry.ok()?.file_name()))
                .filter(|name| is_library(name) && name.to_string_lossy().contains(word))
                .map(|name| place.join(name))
                .collect(),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Vec::new(),
            Err(_) if place.is_file() => vec![place.into()],
            Err(error) if error.kind() == std::io::ErrorKind::NotADirectory => Vec::new(),
            Err(error) => {
                return vec![unusable(&Origin::Library(place.into()), &os::describe(&error))];
            }
        };
        paths.sort_unstable();
        paths
            .retain(|path| !self.libraries.iter().any(|open| open.file_name() == path.file_name()));
        // SAFETY: the caller vouches for the libraries.
        paths.iter().filter_map(|path| unsafe { self.open(path) }.err()).collect()
    }
}

fn is_library(name: &OsStr) -> bool {
    name.as_encoded_bytes().ends_with(env::consts::DLL_SUFFIX.as_bytes())
}
