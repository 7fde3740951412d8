//! The results of a race against peers: a speed-up for each program, and their mean.

use std::fmt;
use std::time::Duration;

use crate::table::{self, Table};
use crate::track::Outcome;

/// The most that one program counts for in the mean, so that one closed form cannot carry the rest.
pub const CAP: f64 = 10.0;

pub struct Standings {
    pub peers: Vec<String>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub program: String,
    pub ours: Outcome,
    pub peers: Vec<Outcome>,
}

#[derive(Clone, Copy)]
pub enum SpeedUp {
    Measured(f64),
    /// No peer finished in time, so their time is taken to be the timeout.
    AtLeast(f64),
}

impl SpeedUp {
    pub fn capped(self) -> f64 {
        let (Self::Measured(ratio) | Self::AtLeast(ratio)) = self;
        ratio.min(CAP)
    }
}

impl fmt::Display for SpeedUp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Measured(ratio) => write!(out, "{}", table::ratio(ratio)),
            Self::AtLeast(ratio) => write!(out, "over {}", table::ratio(ratio)),
        }
    }
}

impl Row {
    /// The fastest of the peers that gave the right output: its index and its time.
    pub fn fastest_peer(&self) -> Option<(usize, Duration)> {
        let times = self.peers.iter().enumerate();
        times
            .filter_map(|(index, peer)| Some((index, peer.sample()?.time)))
            .min_by_key(|&(_, time)| time)
    }

    pub fn speed_up(&self) -> Option<SpeedUp> {
        let ours = self.ours.sample()?.time;
        if let Some((_, theirs)) = self.fastest_peer() {
            return Some(SpeedUp::Measured(theirs.div_duration_f64(ours)));
        }
        self.peers.iter().find_map(|peer| match peer {
            Outcome::TimedOut(limit) => Some(SpeedUp::AtLeast(limit.div_duration_f64(ours))),
            _ => None,
        })
    }

    /// The program's name, then a figure for each entrant.
    fn cells(&self, figure: fn(Outcome) -> String) -> impl Iterator<Item = String> {
        let peers = self.peers.iter().copied().map(figure);
        [self.program.clone(), figure(self.ours)].into_iter().chain(peers)
    }
}

impl Standings {
    /// The capped speed-ups, of the programs that have one.
    fn speed_ups(&self) -> Vec<f64> {
        self.rows.iter().filter_map(Row::speed_up).map(SpeedUp::capped).collect()
    }

    /// The geometric mean of the capped speed-ups. There is none if we failed on any program,
    /// since leaving that one out would flatter us.
    pub fn mean(&self) -> Option<f64> {
        let speed_ups = self.speed_ups();
        if speed_ups.is_empty() || self.rows.iter().any(|row| row.ours.sample().is_none()) {
            return None;
        }
        let logarithms: f64 = speed_ups.iter().map(|ratio| ratio.ln()).sum();
        Some((logarithms / speed_ups.len() as f64).exp())
    }

    fn headings(&self, first: &'static str) -> impl Iterator<Item = &str> {
        [first, "brainprism"].into_iter().chain(self.peers.iter().map(String::as_str))
    }

    fn times(&self) -> Table {
        let has_peers = !self.peers.is_empty();
        let mut table = Table::new(self.headings("time").chain(has_peers.then_some("speed-up")));
        for row in &self.rows {
            let speed_up = table::or_blank(row.speed_up().map(|speed_up| speed_up.to_string()));
            table.push(row.cells(table::time).chain(has_peers.then_some(speed_up)));
        }
        table
    }

    fn memory(&self) -> Table {
        let mut table = Table::new(self.headings("peak memory"));
        for row in &self.rows {
            table.push(row.cells(table::memory));
        }
        table
    }
}

impl fmt::Display for Standings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.times())?;
        if let Some(mean) = self.mean() {
            let speed_ups = self.speed_ups();
            writeln!(
                out,
                "\nGeometric mean of {} speed-ups over the fastest peer, each capped at {CAP}×: \
                 **{}**. Lowest: {}.",
                speed_ups.len(),
                table::ratio(mean),
                table::ratio(speed_ups.iter().copied().fold(CAP, f64::min)),
            )?;
        }
        write!(out, "\n{}", self.memory())
    }
}
