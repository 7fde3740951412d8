//! Where libraries are sought. The current folder is never among the places.

use std::env;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

use super::dialect::unusable;
use super::registry::Registry;
use super::table_file;
use crate::load::{Error, ErrorKind, Origin};
use brainprism_os as os;

impl Registry {
    /// Where the user's own plugins are installed, if the user has a home.
    pub fn users_folder() -> Option<PathBuf> {
        os::paths::data_folder().map(|data| data.join("brainprism").join("plugins"))
    }

    /// The libraries and tables in a folder, in order. None is opened.
    pub fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
        libraries(folder, "")
    }

    /// Opens every library in a folder, in the order of their names, and gives the failures.
    ///
    /// As on `PATH`, a file is passed over if one of the same name has been opened.
    ///
    /// # Safety
    ///
    /// As for [`Registry::open`], for each library.
    #[must_use]
    pub unsafe fn open_folder(&mut self, folder: impl AsRef<Path>) -> Vec<Error> {
        let folder = folder.as_ref();
        if libraries(folder, "").is_ok_and(|found| found.is_empty()) {
            let text = format!("there is no shared library or table in {}", folder.display());
            return vec![Error::new(ErrorKind::Plugin, text).help("build the plugin first")];
        }
        // SAFETY: the caller vouches for the libraries.
        unsafe { self.open_matching(folder, "") }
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
        let places = users_places().into_iter().chain(installed_places());
        // SAFETY: the caller vouches for the libraries.
        places.flat_map(|(place, word)| unsafe { self.open_matching(&place, word) }).collect()
    }

    /// Opens `place` if it is a file, and otherwise the libraries in it that have `word` in their
    /// names. A place that does not exist has none.
    unsafe fn open_matching(&mut self, place: &Path, word: &str) -> Vec<Error> {
        let mut paths = match libraries(place, word) {
            Ok(paths) => paths,
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(_) if place.is_file() => vec![place.into()],
            Err(error) if error.kind() == io::ErrorKind::NotADirectory => Vec::new(),
            Err(error) => {
                return vec![unusable(&Origin::Library(place.into()), &os::describe(&error))];
            }
        };
        paths.retain(|path| !self.has_opened_namesake(path));
        // SAFETY: the caller vouches for the libraries.
        paths.iter().filter_map(|path| unsafe { self.open(path) }.err()).collect()
    }

    fn has_opened_namesake(&self, path: &Path) -> bool {
        self.libraries.iter().any(|open| open.file_name() == path.file_name())
    }
}

/// A file or a folder, and what must be in the name of a library there.
type Place = (PathBuf, &'static str);

fn users_places() -> Vec<Place> {
    let listed = env::var_os("BRAINPRISM_PLUGIN_PATH").unwrap_or_default();
    let listed = env::split_paths(&listed).filter(|path| !path.as_os_str().is_empty());
    listed.chain(Registry::users_folder()).map(|place| (place, "")).collect()
}

fn installed_places() -> Vec<Place> {
    let executable = env::current_exe().unwrap_or_default();
    let Some(beside) = executable.parent() else { return Vec::new() };
    vec![(beside.into(), "brainprism"), (beside.join("..").join("lib").join("brainprism"), "")]
}

/// The libraries and tables in a folder that have `word` in their names, in order.
fn libraries(folder: &Path, word: &str) -> io::Result<Vec<PathBuf>> {
    let names = folder.read_dir()?.filter_map(|entry| Some(entry.ok()?.file_name()));
    let paths =
        names.filter(|name| name.to_string_lossy().contains(word)).map(|name| folder.join(name));
    let mut paths = Vec::from_iter(
        paths.filter(|path| is_library(path.as_os_str()) || table_file::is_meant(path)),
    );
    paths.sort_unstable();
    Ok(paths)
}

fn is_library(name: &OsStr) -> bool {
    name.as_encoded_bytes().ends_with(env::consts::DLL_SUFFIX.as_bytes())
}
