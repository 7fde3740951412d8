//! `completions` and the man page, both made from the grammar of the command line.

use clap_complete::Shell;
use clap_mangen::Man;

use crate::failure::Result;
use crate::{Context, arguments, files};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell to complete in
    shell: Shell,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        let mut grammar = arguments::documented(&context.registry);
        // The generator panics if a write fails, which one into memory cannot.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar, "brainprism", &mut script);
        files::print(|output| output.write_all(&script))
    }
}

pub fn man_page(context: &Context) -> Result {
    files::print(|output| Man::new(arguments::documented(&context.registry)).render(output))
}
