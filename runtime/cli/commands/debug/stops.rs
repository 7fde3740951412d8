//! The user's breakpoints and watchpoint, by their numbers.

use std::collections::BTreeMap;

use brainprism_report::Subject;
use brainprism_report::origins::Origins;
use brainprism_runtime::abi::Place;
use brainprism_runtime::observe::{Breakpoint, Session, State, Watchpoint, first_commands};

use crate::flags::position::position;
use crate::output::failure::{Failure, Result, Status};

/// A breakpoint at some places, or with none a watchpoint.
pub struct Stop {
    pub places: Vec<Place>,
    pub cell: Option<Watchpoint>,
    /// What it is, for the user.
    pub words: String,
}

#[derive(Default)]
pub struct Stops {
    pub all: BTreeMap<u64, Stop>,
    last: u64,
}

impl Stops {
    /// Gives the number of the new one.
    pub fn add(&mut self, stop: Stop) -> u64 {
        self.last += 1;
        self.all.insert(self.last, stop);
        self.last
    }

    pub fn watchpoint(&self) -> Option<(u64, &Watchpoint)> {
        let found = self.all.iter().find(|it| it.1.places.is_empty());
        found.and_then(|(&number, stop)| Some((number, stop.cell.as_ref()?)))
    }

    pub fn give_to(&self, session: &mut Session) {
        session.set_watchpoint(self.watchpoint().map(|it| it.1.clone()));
        session.set_breakpoints(self.all.values().flat_map(|stop| {
            stop.places.iter().map(|&place| Breakpoint { place, condition: stop.cell.clone() })
        }));
    }

    /// The number of the breakpoint that a run has stopped at.
    pub fn hit(&self, state: State) -> Option<u64> {
        let next = state.next()?.place;
        let stops = |stop: &Stop| {
            stop.places.iter().any(|it| (it.x, it.y) == (next.x, next.y))
                && stop.cell.as_ref().is_none_or(|it| it.is_met_by(state.cell(it.spot)))
        };
        self.all.iter().find(|it| stops(it.1)).map(|it| *it.0)
    }
}

/// The commands that a name stands for: the first of a line, of each such section or source line, or just one.
pub fn places(name: &str, subject: &Subject, origins: &Origins) -> Result<Vec<Place>> {
    let refusal = |text: String| Failure::new(Status::Usage, text);
    if let Ok(position) = position(name) {
        return Ok(vec![position.resolve("break", subject)?]);
    }
    if subject.source.picture().is_some() {
        return Err(refusal("the program is a picture: give X,Y".into()));
    }
    let (ranges, what) = match name.parse::<u32>() {
        Ok(line) => {
            let [start, end] = [line, line.saturating_add(1)].map(|it| subject.offset_of(it, 1));
            (Vec::from_iter((start < end).then_some(start..end)), format!("line {line}"))
        }
        Err(_) => {
            let mut named =
                origins.sections.iter().chain(&origins.lines).map(|spans| spans.named(name));
            let missing = || {
                refusal(format!("no section or source line is called `{name}`"))
                    .help("--sections names the sections, and --map the source")
            };
            (named.find(|it| !it.is_empty()).ok_or_else(missing)?, format!("`{name}`"))
        }
    };
    let places =
        Vec::from_iter(first_commands(&subject.loaded.program, &ranges).iter().map(|it| it.place));
    if places.is_empty() { Err(refusal(format!("{what} has no command"))) } else { Ok(places) }
}
