//! The time before a program's first step: loading plugins, and compiling large sources.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use super::Benchmark;
use crate::generate;
use crate::program::Program;
use crate::table::{self, Table};

/// A start-up is so short that its best time needs this many times the usual rounds to settle.
const START_UP_ROUNDS: usize = 40;

const MEGABYTES: [usize; 2] = [2, 20];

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

    pub fn scaling(&self) -> Result<()> {
        let mut entries = Vec::new();
        for megabytes in MEGABYTES {
            let generated = generate::program(megabytes * 1_000_000);
            self.write(&format!("generated-{megabytes}.in"), generated.input)?;
            self.write(&format!("generated-{megabytes}.out"), generated.output)?;
            let source = self.write(&format!("generated-{megabytes}.b"), generated.code)?;
            let label = format!("{megabytes} MB");
            entries.push(self.ours(&label, &["run"], &Program::open(source, 8)?));
        }
        let outcomes = self.track.race(&entries, self.rounds())?;

        let mut table = Table::new(["source", "time", "memory"]);
        for (entry, &outcome) in entries.iter().zip(&outcomes) {
            table.push([&entry.label, &table::time(outcome), &table::memory(outcome)]);
        }
        println!("## Scaling\n\n{table}");
        if let Some((small, large)) = outcomes[0].sample().zip(outcomes[1].sample()) {
            println!(
                "{}× the source takes **{}** the time and **{}** the memory.\n",
                MEGABYTES[1] / MEGABYTES[0],
                table::ratio(large.time.div_duration_f64(small.time)),
                table::ratio(large.memory as f64 / small.memory as f64),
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
