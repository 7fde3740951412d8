//! `completions` and the man pages, all made from the grammar of the command line.

use std::path::Path;

use brainprism_runtime::Registry;
use clap_complete::Shell;

use crate::failure::Result;
use crate::{Context, arguments, files};

pub fn print(shell: Shell, context: &Context) -> Result {
    let mut grammar = arguments::documented(&context.registry);
    // The generator panics if a write fails, which one into memory cannot.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar, "brainprism", &mut script);
    files::print(|output| output.write_all(&script))
}

/// Writes a page for each command, with the flags of the bundled dialects and no others.
pub fn man_pages(folder: &Path) -> Result {
    let written = clap_mangen::generate_to(arguments::documented(&Registry::bundled()), folder);
    written.map_err(|error| files::unwritable(folder, &error))
}
