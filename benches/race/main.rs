//! Races the release binary against other runtimes, and against itself.
//!
//! Each section makes a list of commands (`sections`), races them (`track`), each run in a
//! process of its own (`stopwatch`), and prints a Markdown table. `benches/README.md` says how
//! to use it.

mod chart;
mod compiled;
mod generate;
mod options;
mod peer;
mod program;
mod respell;
mod sections;
mod standings;
mod stopwatch;
mod table;
mod track;

use std::env;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::options::Options;
use crate::sections::Benchmark;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    if env::args_os().nth(1).is_some_and(|first| first == stopwatch::FLAG) {
        return stopwatch::serve(env::args_os().skip(2));
    }
    // `cargo bench` passes this and `cargo test` does not.
    if !env::args_os().any(|argument| argument == "--bench") {
        return Ok(());
    }

    let mut options = Options::parse();
    let from_environment = env::var_os("BRAINPRISM_CORPUS").filter(|folder| !folder.is_empty());
    options.corpus = options.corpus.or(from_environment.map(PathBuf::from));
    let sections = options.sections()?;
    let binary = match &options.binary {
        Some(binary) => binary.clone(),
        None => build()?,
    };
    ensure!(binary.is_file(), "there is no binary at {}", binary.display());

    let benchmark = Benchmark::new(&options, binary)?;
    for section in sections {
        let standings = benchmark.run(section)?;
        if let Some((path, standings)) = options.chart.as_ref().zip(standings)
            && section == options.charted_section()
        {
            fs::write(path, chart::draw(&standings)?)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    benchmark.verdict()
}

/// Builds what users run. `cargo bench` alone would leave the plugins missing or stale.
fn build() -> Result<PathBuf> {
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .status()
        .context("cannot start cargo")?;
    ensure!(status.success(), "`cargo build --release` failed");
    Ok(env!("CARGO_BIN_EXE_brainprism").into())
}
