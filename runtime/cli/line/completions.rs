//! `completions` and the man pages, all made from the grammar of the command line.

use std::path::Path;

use brainprism_runtime::Registry;
use clap_complete::Shell;

use crate::Context;
use crate::line::grammar;
use crate::output::failure::Result;
use crate::output::files;

pub fn print(shell: Shell, context: &Context) -> Result {
    let mut grammar = grammar::documented(&context.registry);
    // The generator panics if a write fails, which one into memory cannot.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar, "brainprism", &mut script);
    files::print(|output| output.write_all(&script))
}

/// Writes a page for each command, with the flags of the bundled dialects and no others.
pub fn man_pages(folder: &Path) -> Result {
    let written = clap_mangen::generate_to(grammar::documented(&Registry::bundled()), folder);
    written.map_err(|error| files::unwritable(folder, &error))
}
