//! `--debug-hash`: each `#` is a breakpoint on the command after it.
//!
//! Brackets go to just after their partners, so to reach that command is to pass the `#`. No
//! dialect need know of it, and it takes no step.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Write as _;
use std::io::{self, Write};

use brainprism_runtime::abi::{Code, Facing, Place};
use brainprism_runtime::observe::{self, Names, Pause, Session, Spot, State, Stepper};
use brainprism_runtime::{Cause, Outcome};

use crate::execution::{Execution, Output};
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
        let (text, program) = (subject.source.text()?, &subject.loaded.program);
        let mut commands = Vec::from_iter(observe::commands(program).map(|it| it.place));
        commands.sort_by_key(|place| place.x);
        let halts = program.each_op().filter(|op| op.code == Code::HALT).map(|op| op.place());
        let mut hashes = Self { before: BTreeMap::new(), last: Vec::new(), halts: halts.collect() };
        for (offset, _) in text.match_indices('#') {
            let hash = Place { x: offset as u32, y: 1, facing: Facing::TEXT };
            match commands.get(commands.partition_point(|it| it.x + it.y <= hash.x)) {
                Some(holder) if holder.x <= hash.x => {}
                Some(&next) => hashes.before.entry(next.x).or_insert((next, vec![])).1.push(hash),
                None => hashes.last.push(hash),
            }
        }
        (!hashes.before.is_empty() || !hashes.last.is_empty()).then_some(hashes)
    }

    pub fn breakpoints(&self) -> Vec<Place> {
        self.before.values().map(|it| it.0).chain(self.halts.iter().copied()).collect()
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

/// The program's output, which we too must get at, to end its line.
struct Shared<'a, 'o>(&'a RefCell<&'o mut Output>);

impl Write for Shared<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}
