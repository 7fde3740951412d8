//! `--watch`: the frames, their pace, and the terminal that they are drawn on.
//!
//! Frames go to the terminal's second screen, and no other mode outlasts a frame, so leaving that
//! screen is all there is to undo. Where standard error is no terminal, they follow one another.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::time::{Duration, Instant};

use anstyle::Style;
use brainprism_os as os;
use brainprism_os::keyboard::Screen;
use brainprism_runtime::observe::{Pause, Session, State, Stepper};
use brainprism_runtime::{Cause, Outcome};
use tempfile::SpooledTempFile;

use crate::execution::{Execution, Output};
use crate::output::panes::{Code, Memory};
use crate::output::{progress, report};
use brainprism_report::Subject;
use brainprism_report::looks::{self, grouped};

/// To the top left, with long lines cut off.
const BEGIN_FRAME: &str = "\x1B[H\x1B[?7l";
const END_LINE: &str = "\x1B[K\n";
const END_FRAME: &str = "\x1B[J\x1B[?7h";

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();

/// The longest sleep between looks at Ctrl-C and the clock.
const NAP: Duration = Duration::from_millis(20);
/// No terminal shows frames that come faster.
const SHORTEST_FRAME: Duration = Duration::from_millis(8);
const OUTPUT_LINES: usize = 3;
const RECENT_BYTES: usize = 2048;

#[derive(Clone, Copy)]
pub struct Pace {
    pub delay: Duration,
    pub steps: u64,
}

pub fn run(
    stepper: &Stepper,
    pace: Pace,
    subject: &Subject,
    execution: &mut Execution,
) -> Result<Outcome, Cause> {
    let (recent, is_live) = (RefCell::new(Vec::new()), progress::has_terminal());
    let held = (is_live && io::stdout().is_terminal()).then(|| SpooledTempFile::new(1 << 20));
    let mut output = Tapped { output: &mut execution.output, held, recent: &recent };
    let mut session = stepper.start(&mut execution.input, &mut output, &execution.limits)?;
    let (code, memory) = (Code::new(subject), Memory::new(&subject.loaded.program));
    let mut view = View { subject, code, memory, recent: &recent };

    let screen = is_live.then(Screen::enter);
    let result = play(&mut session, pace, is_live, |state| {
        let frame = view.frame(state, true);
        match &screen {
            Some(_) => draw(&frame),
            None => report::print(&(frame.join("\n") + "\n\n")),
        }
    });
    drop(screen);
    // The last frame stays, unless the user has had enough.
    if !matches!(result, Err(Cause::Cancelled)) {
        let _ = session.safepoint();
        report::print(&(view.frame(session.state(), !is_live).join("\n") + "\n"));
    }
    let mut outcome = session.finish(result);
    if let Err(error) = output.release() {
        outcome.result = Outcome::unstarted(Cause::Output(error)).result;
    }
    Ok(outcome)
}

fn play(
    session: &mut Session,
    pace: Pace,
    is_live: bool,
    mut draw: impl FnMut(State),
) -> Result<(), Cause> {
    let mut drawn: Option<Instant> = None;
    while session.state().next().is_some() {
        session.safepoint()?;
        let is_due = !is_live || drawn.is_none_or(|drawn| drawn.elapsed() >= SHORTEST_FRAME);
        if is_due || session.state().is_about_to_read() {
            draw(session.state());
            drawn = Some(Instant::now());
        }
        let start = Instant::now();
        while let Some(rest) = pace.delay.checked_sub(start.elapsed()) {
            std::thread::sleep(rest.min(NAP));
            session.safepoint()?;
        }
        // One command may take more steps than a frame has.
        let goal = session.state().steps().saturating_add(pace.steps);
        session.step()?;
        if session.go_to(goal)? == Pause::Finished {
            break;
        }
    }
    Ok(())
}

struct View<'a> {
    subject: &'a Subject,
    code: Code<'a>,
    memory: Memory,
    recent: &'a RefCell<Vec<u8>>,
}

impl View<'_> {
    fn frame(&mut self, state: State, shows_output: bool) -> Vec<String> {
        let (width, height) = os::stdio::terminal_size().unwrap_or((80, 24));
        let width = width.max(12) - 1;
        let rule = |title: &str| {
            let line = "─".repeat(width.saturating_sub(title.chars().count() + 4));
            format!("{DIM}── {title} {line}{DIM:#}")
        };
        let name = brainprism_report::printable(self.subject.source.name());
        let next = state.next().map_or("finished".into(), |command| {
            let (name, at) =
                (brainprism_report::printable(command.name), self.subject.locate(command.place));
            format!("next {BOLD}{name}{BOLD:#} at {at}")
        });
        let title = format!("{BOLD}{name}{BOLD:#}   step {}   {next}", grouped(state.steps()));

        // The title, three rules, the output and the cursor's line leave this much.
        let room = height.saturating_sub(5 + OUTPUT_LINES);
        let for_memory = room.saturating_sub(self.code.height(width).min(room / 3));
        let memory = self.memory.lines(state, width, for_memory);
        let code = self.code.lines(state.next(), width, room.saturating_sub(memory.len()).max(1));
        let mut lines = [vec![title, rule("code")], code, vec![rule("memory")], memory].concat();
        if shows_output {
            lines.push(rule("output"));
            let recent = String::from_utf8_lossy(&self.recent.borrow()).into_owned();
            let rows = looks::rows(&recent, width);
            let last = rows[rows.len().saturating_sub(OUTPUT_LINES)..].iter();
            lines
                .extend(last.map(|row| recent[row.clone()].chars().map(looks::harmless).collect()));
        }
        lines.truncate(height.max(2) - 1);
        lines
    }
}

/// Replaces the frame on the second screen.
fn draw(lines: &[String]) {
    let plain = |line: &String| anstream::adapter::strip_str(line).to_string();
    let shown = |line: &String| if report::has_colour() { line.clone() } else { plain(line) };
    let lines = String::from_iter(lines.iter().map(|line| shown(line) + END_LINE));
    crate::output::streams::complain(&format!("{BEGIN_FRAME}{lines}{END_FRAME}"));
}

/// The program's output, of which the frames show the end.
struct Tapped<'a> {
    output: &'a mut Output,
    /// All of it, if it is bound for the terminal that the frames are on.
    held: Option<SpooledTempFile>,
    recent: &'a RefCell<Vec<u8>>,
}

impl Tapped<'_> {
    fn release(self) -> io::Result<()> {
        let Some(mut held) = self.held else { return Ok(()) };
        held.rewind()?;
        let mut piece = [0; 4096];
        while let count @ 1.. = held.read(&mut piece)? {
            self.output.write_patiently(&mut &piece[..count])?;
        }
        Ok(())
    }
}

impl Write for Tapped<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.held {
            Some(held) => held.write(bytes),
            None => self.output.write(bytes),
        }?;
        let mut recent = self.recent.borrow_mut();
        recent.extend(&bytes[..written]);
        let old = recent.len().saturating_sub(RECENT_BYTES);
        recent.drain(..old);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
