//! `plugin check`: tries a plugin as users and their files will, before any of them does.

mod probes;
mod trial;

use std::path::{Path, PathBuf};

use brainprism_runtime::{Dialect, Registry, Source};

use crate::failure::{Failure, Result, Status};
use crate::files;
use brainprism_report::printable;
use trial::{Trial, Verdict};

#[derive(clap::Args)]
pub struct Arguments {
    /// The plugin's shared library
    library: PathBuf,

    /// Programs to try; by default those in the current folder that have a dialect's extension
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
            let nearby = if given.is_empty() { samples_nearby(dialect) } else { Vec::new() };
            let mut trial = Trial::new(&registry, dialect, given.iter().chain(&nearby));
            for (name, check) in Trial::CHECKS {
                let (mark, detail) = match check(&mut trial) {
                    Ok(Verdict::Passed(detail)) => ("ok", detail),
                    Ok(Verdict::Skipped(reason)) => ("skipped", reason.into()),
                    Err(problem) => {
                        failures += 1;
                        ("FAILED", problem)
                    }
                };
                files::print_text(&format!("  {mark:<8}{name:<12}{}\n", printable(&detail)))?;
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

fn samples_nearby(dialect: &Dialect) -> Vec<Source> {
    let entries = Path::new(".").read_dir().into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|entry| PathBuf::from(entry.file_name())));
    paths.retain(|path| {
        path.is_file() && dialect.extensions().any(|it| files::has_extension(path, it))
    });
    paths.sort();
    paths.into_iter().filter_map(|path| open(path).ok()).collect()
}
