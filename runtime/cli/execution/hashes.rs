//! For `--debug-hash` and `debug`, each `#` is a breakpoint on the command after it.
//!
//! Brackets go to just after their partners, so to reach that command is to pass the `#`. No
//! dialect need know of it, and it takes no step.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Write as _;

use brainprism_runtime::abi::{Code, Facing, Place};
use brainprism_runtime::observe::{self, Names, Pause, Session, Spot, State, Stepper};
use brainprism_runtime::{Cause, Outcome};

use crate::execution::{Execution, Shared};
use crate::output::report;
use brainprism_report::Subject;
use brainprism_report::printable;

/// How many cells are shown on each side of the pointer.
const REACH: i64 = 5;

pub struct Hashes {
    /// By the offset of each command that follows any: its place, and theirs.
    before: BTreeMap<u32, (Place, Vec<Place>)>,
    /// Those after the last command.
    last: Vec<Place>,
    /// The commands that end the program without passing those.
    halts: HashSet<Place>,
}

impl Hashes {
    /// Nothing if the program has none.
    pub fn find(subject: &Subject) -> Option<Self> {
        let (text, program) =
            (subject.source.text().filter(|it| it.contains('#'))?, &subject.loaded.program);
        // The first place of each run of commands, and where the run ends.
        let runs = program.each_op().filter(|op| op.steps > 0);
        let mut commands =
            Vec::from_iter(runs.map(|op| (op.place(), op.place().advanced(op.repeat.into()).x)));
        commands.sort_by_key(|it| it.0.x);
        let halts = program.each_op().filter(|op| op.code == Code::HALT).map(|op| op.place());
        let mut hashes = Self { before: BTreeMap::new(), last: Vec::new(), halts: halts.collect() };
        for (offset, _) in text.match_indices('#') {
            let hash = Place { x: offset as u32, y: 1, facing: Facing::TEXT };
            match commands.get(commands.partition_point(|it| it.1 <= hash.x)) {
                Some((holder, _)) if holder.x <= hash.x => {}
                Some(&(next, _)) => {
                    hashes.before.entry(next.x).or_insert((next, vec![])).1.push(hash)
                }
                None => hashes.last.push(hash),
            }
        }
        (!hashes.before.is_empty() || !hashes.last.is_empty()).then_some(hashes)
    }

    /// The commands that follow any.
    pub fn marked(&self) -> impl Iterator<Item = Place> {
        self.before.values().map(|it| it.0)
    }

    pub fn breakpoints(&self) -> Vec<Place> {
        self.marked().chain(self.halts.iter().copied()).collect()
    }

    pub fn run(
        &self,
        stepper: &Stepper,
        subject: &Subject,
        execution: &mut Execution,
    ) -> Result<Outcome, Cause> {
        let output = RefCell::new(&mut execution.output);
        let mut shared = Shared(&output);
        let mut session = stepper.start(&mut execution.input, &mut shared, &execution.limits)?;
        let names = Names::of(&subject.loaded.program);
        let pointers = observe::pointers_in_use(&subject.loaded.program);
        let result = self.visit(&mut session, |hash, state| {
            output.borrow_mut().end_line();
            let site = printable(&subject.source.cite(hash));
            report::print(&format!("{site}: {}\n", describe(state, &names, &pointers)));
        });
        Ok(session.finish(result))
    }

    fn visit(&self, session: &mut Session, show: impl Fn(Place, State)) -> Result<(), Cause> {
        let show_all = |hashes: &[Place], session: &mut Session| {
            session.safepoint()?;
            hashes.iter().try_for_each(|&hash| {
                show(hash, session.state());
                session.safepoint()
            })
        };
        while session.go_to_breakpoint(u64::MAX)? == Pause::Breakpoint {
            let next = session.state().next().map(|command| command.place).unwrap_or_default();
            if let Some((_, hashes)) = self.before.get(&next.x) {
                show_all(hashes, session)?;
            }
            session.step()?;
            if self.halts.contains(&next) {
                return Ok(());
            }
        }
        show_all(&self.last, session)
    }
}

/// As in `step 9, cells -4..6: 0 0 0 0 2 [7] 0 0 0 0 0`.
fn describe(state: State, names: &Names, pointers: &[usize]) -> String {
    let mut text = format!("step {}", state.steps());
    for (name, value) in names.registers.iter().zip(state.registers()) {
        let _ = write!(text, ", {} {value}", printable(name));
    }
    for &index in pointers {
        let spot = state.pointer(index).spot;
        if names.pointers.len() > 1 {
            let _ = write!(text, "\n  {}", printable(&names.pointers[index]));
        }
        let cells = state.rules().cells();
        let (first, last) = (cells.start.max(spot.x - REACH), (cells.end - 1).min(spot.x + REACH));
        let _ = write!(text, ", pointer {}", spot.x);
        if state.canvas().is_some() {
            let _ = write!(text, ", row {}, plane {}", spot.y, spot.plane);
        }
        let _ = write!(text, ", cells {first} to {last}:");
        for x in first..=last {
            let cell = state.cell(Spot { x, ..spot });
            let _ = if x == spot.x { write!(text, " [{cell}]") } else { write!(text, " {cell}") };
        }
    }
    text
}
