//! What each optimiser pass is worth: the programs that lose the most without it.

use anyhow::Result;
use brainprism::Pass;

use super::Benchmark;
use crate::program::Program;
use crate::table::{self, Table};
use crate::track::{Entry, Outcome, Side};

impl Benchmark<'_> {
    pub fn passes(&self) -> Result<()> {
        let names = Vec::from_iter(Pass::ALL.iter().filter(|it| it.1.is_optional()).map(|it| it.0));
        let mut losses = vec![Vec::new(); names.len()];
        for program in self.all_programs().chain(&self.giants).chain(&self.on_a_grid()?) {
            // Without some passes a program takes minutes, so these have a peer's time limit.
            let without = names.iter().map(|&name| Entry {
                side: Side::Peer,
                ..self.ours(name, &["run", "--disable-pass", name], program)
            });
            let whole = self.ours("all passes", &["run"], program);
            let entries = Vec::from_iter([whole].into_iter().chain(without));
            let outcomes = self.track.race(&entries, self.rounds())?;
            for (losses, &outcome) in losses.iter_mut().zip(&outcomes[1..]) {
                losses.extend(loss(&program.name, outcome, outcomes[0]));
            }
        }
        let mut table = Table::new(["without", "loses most", "second", "third"]);
        for (name, mut losses) in names.into_iter().zip(losses) {
            losses.sort_by(|one, other| other.0.total_cmp(&one.0));
            let cells = (0..3).map(|rank| table::or_blank(losses.get(rank).map(|it| it.1.clone())));
            table.push([name.to_owned()].into_iter().chain(cells));
        }
        println!("## Passes\n\n{table}");
        Ok(())
    }

    /// Mandelbrot in Brainfuck X, where the passes work between hard edges.
    fn on_a_grid(&self) -> Result<Option<Program>> {
        let Some(program) = self.long.iter().find(|it| it.name == "mandelbrot") else {
            return Ok(None);
        };
        let converted = self.convert(program, "brainfuck-x", "grid.bfx")?;
        Ok(Some(Program { name: "mandelbrot on a grid".into(), ..converted }))
    }
}

/// How many times as long a program takes without a pass, as a number and in words.
fn loss(program: &str, without: Outcome, with: Outcome) -> Option<(f64, String)> {
    let (seconds, over) = match without {
        Outcome::TimedOut(limit) => (limit.as_secs_f64(), "over "),
        _ => (without.seconds()?, ""),
    };
    let ratio = seconds / with.seconds()?;
    Some((ratio, format!("{program}, {over}{}", table::ratio(ratio))))
}
