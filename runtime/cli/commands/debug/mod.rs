//! `debug`: stops before the first step, and takes commands that go forwards and backwards.

mod orders;
mod stops;
mod view;

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::Path;

use brainprism_os::signals;
use brainprism_report::origins::Origins;
use brainprism_report::trace::named;
use brainprism_report::{Subject, changed, printable};
use brainprism_runtime::observe::{Hit, Passage, Past, Search, Session, Stepper, Watchpoint};
use brainprism_runtime::{Cause, Settings};

use self::orders::{Motion, Order};
use self::stops::{Stop, Stops};
use self::view::View;
use crate::Context;
use crate::execution::hashes::Hashes;
use crate::execution::prompt::{Entry, Lines};
use crate::execution::{Output, Shared, stopped};
use crate::flags::input::InputArguments;
use crate::flags::limits::LimitArguments;
use crate::flags::load::SourceArguments;
use crate::flags::origins::OriginArguments;
use crate::flags::settings::CompileArguments;
use crate::flags::tape::StartArguments;
use crate::flags::{prepare, watchpoint};
use crate::output::failure::{Failure, Result, Status};
use crate::output::report;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    compile: CompileArguments,
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    start: StartArguments,
    #[command(flatten)]
    limits: LimitArguments,
    #[command(flatten)]
    origins: OriginArguments,
}

struct Debugger<'a, 'o> {
    session: Session<'a>,
    stops: Stops,
    view: View<'a>,
    output: &'a RefCell<&'o mut Output>,
    subject: &'a Subject,
    origins: &'a Origins,
    settings: &'a Settings,
    limits: &'a LimitArguments,
    context: &'a Context,
}

impl Arguments {
    pub fn execute(self, context: &Context) -> Result {
        if self.source.file.as_deref() == Some(Path::new("-")) {
            let text = "the commands come from standard input, so the program cannot";
            return Err(Failure::new(Status::Usage, text).help("name its file, or pass --eval"));
        }
        let alarm = self.limits.limit_loading();
        let (mut subject, mut settings) = (self.source.load(context)?, self.compile.settings());
        if let Some(image) = self.start.image(&subject, &settings)? {
            prepare::start_from(&mut subject, &image)?;
        }
        settings.is_interactive = self.input.is_terminal(&subject)?;
        let origins = self.origins.read(&subject, context)?;
        let compile = |it: &_| Stepper::new(it, &settings, &[]);
        let stepper = prepare::compile_by(&subject, compile, Stepper::executable, context)?;
        drop(alarm);

        // A script has all of standard input. At a terminal the program reads that too.
        let (input, _keys) = self.input.open(&subject)?;
        let has_input = settings.is_interactive || self.input.is_given(&subject)?;
        let mut input: Box<dyn Read> = if has_input { input } else { Box::new(io::empty()) };
        let (mut stream, limits) = (Output::new(&self.limits), self.limits.start());
        let output = &RefCell::new(&mut stream);
        let mut shared = Shared(output);
        let session = stepper
            .start(&mut input, &mut shared, &limits)
            .and_then(|mut session| session.keep(Past::new(Past::USUAL_BYTES)).map(|()| session));
        let session = session.map_err(|cause| stopped(&cause, None, &limits, &subject.source))?;
        let (subject, origins, settings, limits) = (&subject, &origins, &settings, &self.limits);
        let (stops, view) = (Stops::default(), View::new(subject, origins));
        // Where headings are comments that start with `#`, nobody wants to stop at each.
        let hashes = Hashes::find(subject).filter(|_| !self.origins.sections_go_by('#'));
        Debugger { session, stops, view, output, subject, origins, settings, limits, context }
            .converse(hashes)
    }
}

impl Debugger<'_, '_> {
    /// From a pipe, the status says whether every command could be understood.
    fn converse(&mut self, hashes: Option<Hashes>) -> Result {
        let (mut lines, mut last, mut result) = (Lines::new(), None, Ok(()));
        if lines.is_typed() {
            self.context.reporter.note("type `help` for the commands");
        }
        if let places @ [_, ..] = &Vec::from_iter(hashes.iter().flat_map(Hashes::marked))[..] {
            self.add(Stop {
                places: places.into(),
                cell: None,
                words: "breakpoint at each `#`".into(),
            });
        }
        report::print(&self.view.stop(self.session.state(), view::SHORT));
        while !signals::is_terminated() {
            let order = match lines.next("(debug) ", self.limits)? {
                // At a terminal, Enter repeats the last motion.
                Entry::Line(line) if line.trim().is_empty() => {
                    last.filter(|_| lines.is_typed()).map(Order::Move).map(Ok)
                }
                Entry::Line(line) if line.trim().starts_with('#') => None,
                Entry::Line(line) => {
                    Some(orders::parse(line.trim().trim_start_matches('\u{FEFF}')))
                }
                Entry::Abandoned => None,
                Entry::End => break,
            };
            let Some(order) = order else { continue };
            last = if let Ok(Order::Move(motion)) = order { Some(motion) } else { None };
            let refusal =
                |text| Failure::new(Status::Usage, text).help("`help` lists the commands");
            match order.map_err(refusal).and_then(|order| self.obey(order)) {
                Ok(true) => {}
                Ok(false) => break,
                Err(failure) if failure.status != Status::Usage => return Err(failure),
                Err(failure) => {
                    failure.report();
                    result =
                        if lines.is_typed() { Ok(()) } else { Err(Failure::quiet(Status::Usage)) };
                }
            }
        }
        result
    }

    /// Says whether the session goes on.
    fn obey(&mut self, order: Order) -> Result<bool> {
        let (state, check) = (self.session.state(), |cell: &_, what| {
            watchpoint::check(cell, what, self.subject, self.settings)
        });
        match order {
            Order::Break { place, condition } => {
                condition.iter().try_for_each(|it| check(it, "the condition"))?;
                let places = stops::places(&place, self.subject, self.origins)?;
                let more = if places.len() > 1 {
                    format!(" and {} more", places.len() - 1)
                } else {
                    String::new()
                };
                let on = condition.as_ref().map_or(String::new(), |it| {
                    format!(", on a condition of cell {}", named(it.spot, state))
                });
                let words = format!("breakpoint at {}{more}{on}", self.subject.locate(places[0]));
                self.add(Stop { places, cell: condition, words });
            }
            Order::Watch(cell) => {
                check(&cell, "the watchpoint")?;
                let words = format!("watchpoint on cell {}", named(cell.spot, state));
                if let Some((number, _)) = self.stops.watchpoint() {
                    self.stops.all.remove(&number);
                    self.context
                        .reporter
                        .note(format!("one cell is watched at a time, so {number} is deleted"));
                }
                self.add(Stop { places: Vec::new(), cell: Some(cell), words });
            }
            Order::Delete(number) => {
                if let Some(number) = number.filter(|it| !self.stops.all.contains_key(it)) {
                    return Err(Failure::new(
                        Status::Usage,
                        format!("nothing has the number {number}"),
                    )
                    .help("`info` lists them"));
                }
                self.stops.all.retain(|&it, _| number.is_some_and(|number| it != number));
                self.stops.give_to(&mut self.session);
            }
            Order::Info if self.stops.all.is_empty() => {
                report::print("there is no breakpoint or watchpoint\n")
            }
            Order::Info => self
                .stops
                .all
                .iter()
                .for_each(|(number, it)| report::print(&format!("{number}: {}\n", it.words))),
            Order::Move(motion) => self.go(motion)?,
            Order::Print(first, last) => {
                check(&Watchpoint::on(first), "that")?;
                report::print(&view::cells(state, first, last));
            }
            Order::Backtrace => report::print(&self.view.backtrace(state)),
            Order::List => report::print(&self.view.stop(state, view::LONG)),
            Order::Help => report::print(orders::HELP),
            Order::Quit => return Ok(false),
        }
        Ok(true)
    }

    fn add(&mut self, stop: Stop) {
        let words = printable(&stop.words);
        report::print(&format!("{}: {words}\n", self.stops.add(stop)));
        self.stops.give_to(&mut self.session);
    }

    /// Moves the run, and shows where it stops. The time limit is for each motion.
    fn go(&mut self, motion: Motion) -> Result {
        signals::forget_interrupt();
        let (limits, _deferred, _alarm) =
            (self.limits.start(), signals::defer(), self.limits.limit_run());
        self.session.allow(limits.time.unwrap_or(std::time::Duration::MAX));
        let result = travel(&mut self.session, motion);
        signals::forget_interrupt();
        self.session.allow(limits.time.unwrap_or(std::time::Duration::MAX));
        // It may have been stopped in the middle of a command.
        let result = match result {
            Err(Cause::Cancelled | Cause::TimeLimit) => {
                self.session.go_to(self.session.state().steps()).and(result)
            }
            result => result,
        };
        let result = self.session.safepoint().and(result);
        self.output.borrow_mut().end_line();

        let (state, is_back) = (self.session.state(), matches!(motion, Motion::ReverseContinue));
        let say = |text: String| report::print(&(text + "\n"));
        match (result, self.stops.watchpoint()) {
            (Ok(Some(Hit::Change(change))), Some((number, cell))) => {
                let note = changed(&named(cell.spot, state), change, is_back);
                say(format!(
                    "watchpoint {number}: at {}, {}",
                    self.subject.locate(change.place),
                    note.text
                ))
            }
            (Ok(Some(_)), _) => {
                self.stops.hit(state).into_iter().for_each(|it| say(format!("breakpoint {it}")))
            }
            (Ok(None), _) if is_back => say("there is no earlier stop".into()),
            (Ok(None), _) => {}
            (Err(Cause::Cancelled), _) => say("interrupted".into()),
            (Err(cause), _) => {
                let failure =
                    stopped(&cause, state.next().map(|it| it.place), &limits, &self.subject.source);
                if matches!(cause, Cause::Input(_) | Cause::Output(_)) {
                    return Err(failure);
                }
                failure.report();
                if !matches!(cause, Cause::StepLimit | Cause::TimeLimit) {
                    // The command that failed has been counted, and is shown as yet to come.
                    _ = self.session.go_to(state.steps().saturating_sub(1));
                }
            }
        }
        report::print(&self.view.stop(self.session.state(), view::SHORT));
        Ok(())
    }
}

fn travel(session: &mut Session, motion: Motion) -> std::result::Result<Option<Hit>, Cause> {
    let (state, steps, first) =
        (session.state(), session.state().steps(), session.steps_after_next());
    let (end, passage) = match motion {
        Motion::Goto(step) => return session.go_to(step).map(|_| None),
        Motion::ReverseStep(count) => {
            return session.go_to(steps.saturating_sub(count)).map(|_| None);
        }
        Motion::ReverseContinue => return session.go_back_to_hit(&mut Search::new(session)),
        Motion::Continue => (u64::MAX, None),
        Motion::Step(count) => {
            (steps.saturating_add(count).max(if count > 0 { first } else { 0 }), None)
        }
        Motion::Next => match Passage::ahead(state).or_else(|| Passage::over_call(state)) {
            None => (first, None),
            passage => (u64::MAX, passage),
        },
        Motion::Finish => {
            (u64::MAX, Passage::around(state).or_else(|| Passage::out_of_call(state)))
        }
    };
    // A command that has failed is tried again, and so fails again.
    session.go_to(steps)?;
    session.go_to_hit(first..end, passage.as_ref())
}
