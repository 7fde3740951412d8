//! The time that finding and loading the plugins takes.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use super::Benchmark;
use crate::program::Program;
use crate::table::{self, Table};

/// A start-up is so short that its best time needs this many times the usual rounds to settle.
const START_UP_ROUNDS: usize = 40;

impl Benchmark<'_> {
    /// Races the binary beside its libraries against a lone copy, which has only the dialects
    /// that are linked into it.
    pub fn start_up(&self) -> Result<()> {
        let folder = self.scratch.path().join("alone");
        let lone = folder.join("brainprism");
        fs::create_dir_all(&folder)?;
        fs::copy(&self.binary, &lone).context("cannot copy the binary")?;
        self.write("tiny.out", "!")?;
        let program = Program::open(self.write("tiny.b", "++++[->++++++++<]>+.")?, 8)?;

        let binaries = [("alone", &lone), ("beside its plugins", &self.binary)];
        let entries = binaries.map(|(label, binary)| {
            let mut entry = self.ours(label, &[], &program);
            entry.command = Some(vec![binary.into(), "run".into(), (&program.source).into()]);
            entry
        });
        let outcomes = self.track.race(&entries, self.rounds() * START_UP_ROUNDS)?;

        let mut table = Table::new(["binary", "dialects from libraries", "time", "memory"]);
        for ((label, binary), &outcome) in binaries.into_iter().zip(&outcomes) {
            let loaded = dialects_from_libraries(binary)?.to_string();
            table.push([label, &loaded, &table::time(outcome), &table::memory(outcome)]);
        }
        println!("## Start-up\n\n{table}");
        if let Some((alone, beside)) = outcomes[0].seconds().zip(outcomes[1].seconds()) {
            println!(
                "Finding and loading the plugins adds **{:.2} ms**.\n",
                (beside - alone) * 1e3
            );
        }
        Ok(())
    }
}

/// Shows that the two sides of the start-up race differ as they are meant to.
fn dialects_from_libraries(binary: &Path) -> Result<usize> {
    let listing = Command::new(binary).args(["dialects", "--json"]).output()?;
    let dialects: Vec<Value> =
        serde_json::from_slice(&listing.stdout).context("`dialects --json` gave no list")?;
    Ok(dialects.iter().filter(|dialect| dialect["origin"] != "built in").count())
}
