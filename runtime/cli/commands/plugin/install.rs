//! `plugin install` and `plugin remove`: the user's own folder of plugins.

use std::fs;
use std::path::{Path, PathBuf};

use brainprism_os as os;
use brainprism_report::printable;
use brainprism_runtime::Registry;

use crate::output::failure::{Failure, Result, Status};
use crate::output::files;

pub fn install(given: &Path) -> Result {
    let source = match &Registry::files_in(given).unwrap_or_else(|_| vec![given.into()])[..] {
        [only] => only.clone(),
        found => {
            let text = format!("{} holds {} plugins", given.display(), found.len());
            return Err(failure(text).help("name one library or table"));
        }
    };
    let (names, folder) = (dialects_of(&source)?, folder()?);
    let target = folder.join(source.file_name().unwrap_or_default());
    for other in Registry::files_in(&folder).unwrap_or_default() {
        // The same file with the same dialect is a new version, and a file that is broken is no loss.
        let theirs = dialects_of(&other).unwrap_or_default();
        let shared = theirs.iter().find(|name| names.contains(name));
        if let Some(name) =
            if other == target { theirs.first().filter(|_| shared.is_none()) } else { shared }
        {
            let text = format!("{} is in the way, with the dialect {name}", other.display());
            return Err(
                failure(text).help(format!("`brainprism plugin remove {name}` takes it out"))
            );
        }
    }
    let extension = source.extension().unwrap_or_default().to_ascii_lowercase();
    if extension != "toml" && extension != std::env::consts::DLL_EXTENSION {
        let text = format!("{} would never be found under that name", source.display());
        return Err(failure(text)
            .help(format!("a library's name ends in {}", std::env::consts::DLL_SUFFIX)));
    }
    let bytes = fs::read(&source).map_err(|it| {
        failure(format!("cannot read {}: {}", source.display(), os::describe(&it)))
    })?;
    fs::create_dir_all(&folder)
        .and_then(|()| os::library::vacate(&target))
        .map_err(|error| files::unwritable(&folder, &error))?;
    files::save(&target, |file| file.write_all(&bytes))?;
    say("Installed", &names, &target)
}

/// `name` is a dialect's or a file's. A file is not opened if its name will do, as it may be broken.
pub fn remove(name: &str) -> Result {
    let installed = Registry::files_in(&folder()?).unwrap_or_default();
    let by_file = installed.iter().find(|path| path.file_name().is_some_and(|it| it == name));
    let offering = |path| {
        Some((path, dialects_of(path as &PathBuf).ok()?))
            .filter(|it| it.1.iter().any(|its| its.eq_ignore_ascii_case(name)))
    };
    let by_stem = || installed.iter().find(|path| path.file_stem().is_some_and(|it| it == name));
    let unopened = |path| (path, vec![name]);
    let found = by_file
        .map(unopened)
        .or_else(|| installed.iter().find_map(offering))
        .or_else(|| by_stem().map(unopened));
    let Some((path, names)) = found else {
        return Err(failure(format!("no plugin called `{name}` is installed"))
            .help("`brainprism dialects` shows where each dialect comes from"));
    };
    let remove = |()| if path.symlink_metadata().is_ok() { fs::remove_file(path) } else { Ok(()) };
    os::library::vacate(path).and_then(remove).map_err(|it| {
        failure(format!("cannot remove {}: {}", path.display(), os::describe(&it)))
    })?;
    say("Removed", &names, path)
}

fn folder() -> Result<PathBuf> {
    Registry::users_folder()
        .ok_or_else(|| failure("there is no folder for plugins".into()).help("set XDG_DATA_HOME"))
}

fn dialects_of(path: &Path) -> Result<Vec<&'static str>> {
    let mut registry = Registry::new();
    // SAFETY: plugins are trusted, and the user has named or installed this one.
    unsafe { registry.open(path) }?;
    Ok(registry.dialects().iter().map(|dialect| dialect.name()).collect())
}

fn failure(text: String) -> Failure {
    Failure::new(Status::Failed, text)
}

fn say(verb: &str, names: &[&str], path: &Path) -> Result {
    files::print_text(
        &(printable(&format!("{verb} {}: {}", names.join(", "), path.display())) + "\n"),
    )
}
