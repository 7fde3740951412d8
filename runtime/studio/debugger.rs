//! One run, taken a slice at a time to wherever the page wants it.
//!
//! A run is decided by its job and by what has been typed, so the page only says which step it is at.
//! If the session is past that step, it starts again: that is all there is to stepping back.

use std::io::ErrorKind;
use std::rc::Rc;
use std::time::Duration;

use brainprism_os::clock::Instant;
use brainprism_report::stopped;
use brainprism_runtime::observe::{Names, Passage, Pause, Session, Stepper};
use brainprism_runtime::{Cause, Limits};
use self_cell::{MutBorrow, self_cell};
use serde::Deserialize;
use serde_json::json;

use crate::console::Console;
use crate::job::Prepared;
use crate::snapshot::{self, Window};
use crate::wire::{self, Answer, Steps};

/// How long a program runs before the page hears how it is getting on.
const SLICE: Duration = Duration::from_millis(40);

#[derive(Deserialize)]
pub struct Goal {
    /// The step that the page is at. No breakpoint before it counts.
    from: Steps,
    /// The step to stop at, unless a breakpoint or the end comes first.
    to: Option<Steps>,
    /// The loop at whose end to stop as well.
    through: Option<Through>,
    /// Whether a breakpoint at `from` is the one that the run is going on from.
    #[serde(default)]
    leaves: bool,
    /// Whether this continues the last goal, and so shares its time limit and its loop.
    #[serde(default)]
    continues: bool,
    /// All that has been typed at the terminal.
    #[serde(default)]
    typed: Vec<String>,
    #[serde(default)]
    window: Window,
    /// Whether the whole canvas is wanted, as a file.
    #[serde(default)]
    saves: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Through {
    Ahead,
    Around,
}

pub struct Debugger {
    job: Prepared,
    names: Names,
    stepper: Rc<Stepper>,
    limits: Limits,
    run: Option<(OwnedSession, Progress)>,
}

self_cell!(
    /// A session, with what it borrows: its program, its input and its output.
    struct OwnedSession {
        owner: (Rc<Stepper>, [MutBorrow<Console>; 2]),
        #[not_covariant]
        dependent: Session,
    }
);

/// How far a session has got.
#[derive(Default)]
struct Progress {
    console: Console,
    steps: u64,
    /// What ended it, after which it can only be looked at.
    fault: Option<Cause>,
    /// How long it has been at its goal.
    busy: Duration,
    passage: Option<Passage>,
}

impl Debugger {
    pub fn new(job: Prepared, stepper: Stepper, limits: Limits) -> Self {
        let names = Names::of(&job.loaded.program);
        Self { job, names, stepper: stepper.into(), limits, run: None }
    }

    /// Runs for at most one slice, and tells how the machine then stands.
    pub fn advance(&mut self, goal: &Goal) -> Answer {
        let can_go_on = |it: &Progress| it.steps <= goal.from.0 && it.console.accepts(&goal.typed);
        let kept = self.run.take().filter(|run| can_go_on(&run.1));
        let (mut run, mut progress) = kept.map_or_else(|| self.start(goal), Ok)?;
        let snapshot =
            run.with_dependent_mut(|_, session| self.slice(session, goal, &mut progress));
        self.run = Some((run, progress));
        snapshot
    }

    fn start(&self, goal: &Goal) -> Answer<(OwnedSession, Progress)> {
        let console = self.job.console(&goal.typed);
        let streams = [(); 2].map(|()| MutBorrow::new(console.clone()));
        let run =
            OwnedSession::try_new((self.stepper.clone(), streams), |(stepper, [input, output])| {
                stepper.start(input.borrow_mut(), output.borrow_mut(), &self.limits)
            });
        let run = run.map_err(|cause| stopped(&cause, None, &self.limits))?;
        Ok((run, Progress { console, ..Progress::default() }))
    }

    fn slice(&self, session: &mut Session, goal: &Goal, progress: &mut Progress) -> Answer {
        if !goal.continues {
            (progress.busy, progress.passage) = (Duration::ZERO, None);
        }
        let start = Instant::now();
        session.allow(SLICE);
        let result = match progress.fault {
            None => pursue(session, goal, &mut progress.passage),
            Some(_) => Ok(Pause::Arrived),
        };
        progress.busy += start.elapsed();

        // The end of a slice leaves the machine whole, but perhaps between the ops of one command.
        session.allow(Duration::MAX);
        let result = match result {
            Err(Cause::TimeLimit) => session.go_to(session.state().steps()).map(|_| None),
            result => result.map(Some),
        };
        // This only writes the output, which cannot fail.
        let _ = session.safepoint();
        let is_waiting =
            matches!(&result, Err(Cause::Input(it)) if it.kind() == ErrorKind::WouldBlock);
        let pause = result.unwrap_or_else(|cause| {
            progress.fault = Some(cause).filter(|_| !is_waiting);
            None
        });

        let state = session.state();
        progress.steps = state.steps();
        let is_overdue = self.limits.time.is_some_and(|limit| progress.busy >= limit);
        let (status, cause) = match (&progress.fault, pause) {
            (Some(cause), _) => ("fault", Some(cause)),
            (_, Some(Pause::Arrived)) => ("paused", None),
            (_, Some(Pause::Breakpoint)) => ("breakpoint", None),
            (_, Some(Pause::Finished)) => ("finished", None),
            _ if is_waiting => ("waiting", None),
            _ if is_overdue => ("overdue", Some(&Cause::TimeLimit)),
            _ if state.steps() < goal.from.0 => ("seeking", None),
            _ => ("running", None),
        };
        let Prepared { draft, loaded, settings, .. } = &self.job;
        let mut snapshot = snapshot::take(state, &self.names, draft, goal.window);
        progress.console.describe(&mut snapshot);
        snapshot["status"] = status.into();
        let stop = cause.map(|cause| stopped(cause, state.next().map(|it| it.place), &self.limits));
        let message = stop.or_else(|| {
            brainprism_report::walled(state.first_stopped(), &loaded.dialect, settings)
        });
        snapshot["message"] = json!(message.map(|it| wire::message(&it, Some(draft))));
        if goal.saves && status != "seeking" {
            snapshot["png"] = json!(snapshot::canvas_file(state)?);
        }
        Ok(snapshot)
    }
}

fn pursue(
    session: &mut Session,
    goal: &Goal,
    passage: &mut Option<Passage>,
) -> Result<Pause, Cause> {
    let Steps(from) = goal.from;
    let to = goal.to.map_or(u64::MAX, |to| to.0.max(from));
    if session.go_to(from)? == Pause::Finished {
        return Ok(Pause::Finished);
    }
    *passage = passage.take().or_else(|| match goal.through? {
        Through::Ahead => Passage::ahead(session.state()),
        Through::Around => Passage::around(session.state()),
    });
    if goal.leaves && to > from {
        session.step()?;
    }
    match passage {
        Some(passage) => session.go_through(passage, to),
        None => session.go_to_breakpoint(if goal.through.is_some() { from } else { to }),
    }
}
