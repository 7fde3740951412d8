//! `plugin check`: tries a plugin as users and their files will, before any of them does.

use std::path::{Path, PathBuf};

use brainprism_runtime::{Dialect, Registry, Source};

use crate::output::failure::{Failure, Result, Status};
use crate::output::files;
use brainprism_report::conformance::{Trial, Verdict};
use brainprism_report::printable;

#[derive(clap::Args)]
pub struct Arguments {
    /// The plugin's shared library or table
    library: PathBuf,

    /// Programs to try, each against any .in and .out beside it; by default those with a dialect's
    /// extension, in the current folder and in the plugin's
    #[arg(value_name = "SAMPLE")]
    samples: Vec<PathBuf>,
}

impl Arguments {
    pub fn execute(self) -> Result {
        // On its own, the plugin gets every source and no other can answer for it.
        let mut registry = Registry::new();
        // SAFETY: plugins are trusted, and the user named this one.
        unsafe { registry.open(&self.library) }?;
        let given: Vec<_> = self.samples.iter().map(open).collect::<Result<_>>()?;
        let mut failures = 0;
        for dialect in registry.dialects() {
            files::print_text(&format!("{}\n", dialect.name()))?;
            let nearby =
                if given.is_empty() { samples_nearby(dialect, &self.library) } else { Vec::new() };
            let mut trial = Trial::new(&registry, dialect, given.iter().chain(&nearby));
            for (name, check) in Trial::CHECKS {
                let (mark, details) = match check(&mut trial) {
                    Ok(Verdict::Passed(detail)) => ("ok", vec![detail]),
                    Ok(Verdict::Skipped(reason)) => ("skipped", vec![reason.into()]),
                    Err(problems) => {
                        failures += 1;
                        ("FAILED", problems)
                    }
                };
                for detail in details {
                    files::print_text(&format!("  {mark:<8}{name:<12}{}\n", printable(&detail)))?;
                }
            }
        }
        if failures > 0 {
            let text =
                format!("the plugin {} failed {failures} of its checks", self.library.display());
            return Err(Failure::new(Status::Failed, text));
        }
        Ok(())
    }
}

fn open(path: impl AsRef<Path>) -> Result<Source> {
    Ok(Source::open(path)?)
}

fn samples_nearby(dialect: &Dialect, plugin: &Path) -> Vec<Source> {
    let here = Path::new(".");
    let beside = plugin.parent().filter(|it| it.canonicalize().ok() != here.canonicalize().ok());
    let entries = [here].into_iter().chain(beside).flat_map(Path::read_dir).flatten().flatten();
    let mut paths = Vec::from_iter(
        entries.map(|it| it.path().strip_prefix(here).map_or(it.path(), PathBuf::from)),
    );
    paths.retain(|path| {
        path.is_file() && dialect.extensions().any(|it| files::has_extension(path, it))
    });
    paths.sort();
    paths.into_iter().filter_map(|path| open(path).ok()).collect()
}
