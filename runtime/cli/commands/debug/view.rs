//! What the debugger shows of a paused run.

use anstyle::Style;
use brainprism_report::origins::Origins;
use brainprism_report::trace::named;
use brainprism_report::{Subject, printable};
use brainprism_runtime::observe::{Command, Frame, Spot, State};

use crate::output::panes::{Code, Memory};

const BOLD: Style = Style::new().bold();
/// The lines of code at each stop, and for `list`; and the most of a canvas.
pub const SHORT: usize = 6;
pub const LONG: usize = 22;
const CANVAS_LINES: usize = 12;
const MOST_FRAMES: usize = 40;

pub struct View<'a> {
    subject: &'a Subject,
    origins: &'a Origins,
    code: Code<'a>,
    memory: Memory,
}

impl<'a> View<'a> {
    pub fn new(subject: &'a Subject, origins: &'a Origins) -> Self {
        Self {
            subject,
            origins,
            code: Code::new(subject),
            memory: Memory::new(&subject.loaded.program),
        }
    }

    /// The step and its place, so many lines of code, and the memory.
    pub fn stop(&mut self, state: State, code_lines: usize) -> String {
        let width = brainprism_os::stdio::terminal_size().map_or(80, |it| it.0).max(12) - 1;
        let next =
            state.next().map_or("finished".into(), |it| format!("next {}", self.command(it)));
        let title = format!("{BOLD}step {}{BOLD:#}, {next}", state.steps());
        let code = if state.next().is_some() {
            self.code.lines(state.next(), width, code_lines)
        } else {
            Vec::new()
        };
        let lines = [vec![title], code, self.memory.lines(state, width, CANVAS_LINES)].concat();
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }

    pub fn backtrace(&self, state: State) -> String {
        let frames = state.backtrace().map(|frame| match frame {
            Frame::Loop(command) => format!("in the loop {}", self.command(command)),
            Frame::Function(command) => format!("called by {}", self.command(command)),
        });
        let mut lines = state.next().map(|it| self.command(it)).into_iter().chain(frames);
        let shown =
            (0..MOST_FRAMES).zip(&mut lines).map(|(number, line)| format!("#{number}  {line}\n"));
        match String::from_iter(shown) {
            text if text.is_empty() => "the program has finished\n".into(),
            text if lines.next().is_some() => text + "…\n",
            text => text,
        }
    }

    /// As in ``` `+` at 3:14, in block_3```.
    fn command(&self, Command { place, name }: Command) -> String {
        let origin = self.origins.describe(place).map_or(String::new(), |it| format!(", {it}"));
        format!("`{}` at {}{origin}", printable(name), self.subject.locate(place))
    }
}

/// The cells from one to column `last`, with that under the first pointer in brackets.
pub fn cells(state: State, first: Spot, last: i64) -> String {
    if first.x == last {
        let cell = state.cell(first);
        let character = u8::try_from(cell).ok().filter(u8::is_ascii_graphic).map(char::from);
        let character = character.map_or(String::new(), |it| format!(" '{it}'"));
        return format!("cell {} = {cell}{character}\n", named(first, state));
    }
    let values = (first.x..=last).map(|x| Spot { x, ..first }).map(|spot| match state.cell(spot) {
        cell if spot == state.pointer(0).spot => format!(" [{cell}]"),
        cell => format!(" {cell}"),
    });
    let [from, to] = [first, Spot { x: last, ..first }].map(|it| named(it, state));
    format!("cells {from} to {to}:{}\n", String::from_iter(values))
}
