//! Programs of many megabytes: against the peers, against smaller ones, and for their pauses.

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::Benchmark;
use crate::compiled;
use crate::generate::{self, Generated};
use crate::program::Program;
use crate::standings::Standings;
use crate::table::{self, Table};

const MEGABYTE: usize = 1_000_000;

impl Benchmark<'_> {
    /// The corpus's giants, or else one of our own.
    pub fn giants(&self) -> Result<Option<Standings>> {
        let own = (self.giants.is_empty() && self.options.programs.is_empty())
            .then(|| self.save("compiled-20", compiled::program(20 * MEGABYTE, 250)));
        let programs = [self.giants.clone(), Vec::from_iter(own.transpose()?)].concat();
        self.against_peers("Giants", &programs)
    }

    /// A hot program after much that is cold, and a text that is nearly all moves.
    pub fn cold_code(&self) -> Result<Option<Standings>> {
        let mut programs = Vec::new();
        let showcase = self.showcase();
        let hot = showcase.iter().filter(|it| it.is_brainfuck() && it.input.is_none());
        for (hot, megabytes) in hot.flat_map(|hot| [(hot, 5), (hot, 20)]) {
            let mut cold = generate::program(megabytes * MEGABYTE);
            cold.move_on();
            let (mut never, commands) = (Generated::default(), hot.commands()?);
            (never.code, never.output) =
                (format!(",[{}]{commands}", cold.code), hot.expected.clone());
            never.input.push(0);
            cold.code += &(">".repeat(100) + &commands);
            cold.output.extend(&hot.expected);
            programs.push(self.save(&format!("{}-{megabytes}-never-run", hot.name), never)?);
            programs.push(self.save(&format!("{}-{megabytes}-run-once", hot.name), cold)?);
        }
        programs.push(self.moves(600 * MEGABYTE)?);
        self.against_peers("Cold code", &programs)
    }

    fn moves(&self, size: usize) -> Result<Program> {
        let (out, back) = (">".repeat(20_000), "<".repeat(20_000));
        let trip = format!("+[-{out}+{back}]\n");
        let (source, trips) = (self.scratch.path().join("moves-600.b"), size / trip.len());
        let mut file = BufWriter::new(File::create(&source)?);
        (0..trips).try_for_each(|_| file.write_all(trip.as_bytes()))?;
        writeln!(file, "{out}.")?;
        file.flush()?;
        self.write("moves-600.out", [trips as u8])?;
        Program::open(source, 8)
    }

    pub fn scaling(&self) -> Result<()> {
        let headings = ["program", "2 MB", "20 MB", "memory at 2 MB", "at 20 MB"];
        let mut table = Table::new(headings);
        let kinds = [
            ("loop-dense", generate::program as fn(usize) -> Generated),
            ("compiled", |size| compiled::program(size, (12 * size / MEGABYTE) as u8)),
        ];
        for (name, generate) in kinds {
            let entry = |megabytes| {
                let name = format!("{name}-{megabytes}");
                let program = self.save(&name, generate(megabytes * MEGABYTE))?;
                anyhow::Ok(self.ours(&name, &["run"], &program))
            };
            let outcomes = self.track.race(&[entry(2)?, entry(20)?], self.rounds())?;
            let (small, large) = (outcomes[0], outcomes[1]);
            let growth = small.sample().zip(large.sample());
            let growth = growth.map(|(small, large)| large.memory as f64 / small.memory as f64);
            table.push([
                name.into(),
                table::time(small),
                table::time_beside(large, small),
                table::memory(small),
                format!("{} ({})", table::memory(large), table::or_blank(growth.map(table::ratio))),
            ]);
        }
        println!("## Scaling\n\n{table}");
        Ok(())
    }

    /// The longest wait for output once it has begun, in any round.
    pub fn pauses(&self) -> Result<()> {
        let mut table = Table::new(["longest pause", "all cores", "one core"]);
        for megabytes in [7, 70] {
            let name = format!("compiled-{megabytes}");
            let program = self.save(&name, compiled::program(megabytes * MEGABYTE, 250))?;
            let longest = |prefix: &[&str]| {
                let pauses = (0..self.rounds()).map(|_| self.longest_pause(prefix, &program));
                pauses.collect::<Result<Vec<_>>>().map(|all| all.into_iter().max())
            };
            let pinned = cfg!(target_os = "linux").then(|| longest(&["taskset", "-c", "0"]));
            let pauses = [longest(&["env"])?, pinned.transpose()?.flatten()];
            let cells = pauses.map(|it| table::or_blank(it.map(table::milliseconds)));
            table.push([name].into_iter().chain(cells));
        }
        println!("## Pauses\n\n{table}");
        Ok(())
    }

    fn longest_pause(&self, prefix: &[&str], program: &Program) -> Result<Duration> {
        let mut command = Command::new(prefix[0]);
        command.args(&prefix[1..]).args([&self.binary, &program.source]).stdout(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot start {}", prefix[0]))?;
        let mut pipe = child.stdout.take().expect("it is piped");
        let (mut output, mut arrivals, mut buffer) = (Vec::new(), Vec::new(), [0; 4096]);
        while let count @ 1.. = pipe.read(&mut buffer)? {
            arrivals.push(Instant::now());
            output.extend_from_slice(&buffer[..count]);
        }
        ensure!(
            child.wait()?.success() && output == program.expected,
            "{} went wrong",
            program.name
        );
        Ok(arrivals.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or_default())
    }

    fn save(&self, name: &str, generated: Generated) -> Result<Program> {
        self.write(&format!("{name}.in"), generated.input)?;
        self.write(&format!("{name}.out"), generated.output)?;
        Program::open(self.write(&format!("{name}.b"), generated.code)?, 8)
    }
}
