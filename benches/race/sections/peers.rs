//! The races against other runtimes.

use anyhow::Result;

use super::Benchmark;
use crate::peer::Peer;
use crate::program::Program;
use crate::standings::{Row, Standings};
use crate::track::{Entry, Side};

impl Benchmark<'_> {
    pub fn against_peers(&self, title: &str, programs: &[Program]) -> Result<Option<Standings>> {
        self.against(title, programs, &["run"], &self.options.peers)
    }

    pub fn against_interpreters(&self) -> Result<Option<Standings>> {
        let arguments = ["run", "--engine", "interp"];
        self.against("Interpreter", &self.workload(), &arguments, &self.options.interpreter_peers)
    }

    fn against(
        &self,
        title: &str,
        programs: &[Program],
        arguments: &[&str],
        peers: &[Peer],
    ) -> Result<Option<Standings>> {
        if programs.is_empty() {
            return Ok(None);
        }
        let mut rows = Vec::new();
        for program in programs {
            let mut entries = vec![self.ours("brainprism", arguments, program)];
            entries.extend(peers.iter().map(|peer| Entry {
                label: peer.name.clone(),
                side: Side::Peer,
                program: program.clone(),
                command: peer.command(program),
            }));
            let mut outcomes = self.track.race(&entries, self.rounds())?;
            let ours = outcomes.remove(0);
            rows.push(Row { program: program.name.clone(), ours, peers: outcomes });
        }
        let peers = peers.iter().map(|peer| peer.name.clone()).collect();
        let standings = Standings { peers, rows };
        println!("## {title}\n\n{standings}");
        Ok(Some(standings))
    }
}
