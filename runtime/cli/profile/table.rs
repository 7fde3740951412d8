//! The report for a terminal.

use std::fmt::Write;

use anstyle::Style;
use brainprism_os as os;
use brainprism_runtime::observe::{Loop, Mode};

use super::{Findings, heat, words};
use crate::canvas;
use crate::looks::{counted, grouped};
use brainprism_report::printable;

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const BAR: usize = 8;

struct Column {
    heading: &'static str,
    is_number: bool,
    cells: Vec<String>,
}

impl Column {
    fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.chars().count()).fold(self.heading.len(), usize::max)
    }

    fn pad(&self, text: &str, width: usize) -> String {
        if self.is_number { format!("{text:>width$}  ") } else { format!("{text:width$}  ") }
    }
}

/// The hottest `top` loops, in colour.
pub fn render(findings: Findings, top: usize) -> String {
    let Findings { subject, profile, .. } = findings;
    let name = printable(subject.source.name());
    let mut text = format!("{BOLD}{name}{BOLD:#}: {}\n", findings.summary());
    if let Some(warning) = findings.shortness() {
        let _ = writeln!(text, "{warning}");
    }
    let hot = Vec::from_iter(profile.loops.iter().filter(|it| it.total > 0));
    let (shown, rest) = hot.split_at(top.min(hot.len()));
    if !shown.is_empty() {
        text += "\n";
        text += &rows(findings, shown);
    }
    let own = |loops: &[&Loop]| loops.iter().map(|it| it.own).sum::<u64>();
    let others = format!("in {}; --top lists more", counted(rest.len() as u64, "other loop"));
    let in_functions: u64 = profile.functions.iter().map(|it| it.own).sum();
    for (weight, what) in [
        (own(rest), &*others),
        (in_functions, "in functions, outside their loops"),
        (profile.weight - own(&hot) - in_functions, "outside loops"),
    ] {
        if profile.share(weight) >= 0.0005 && !shown.is_empty() {
            let _ = writeln!(text, "{DIM}{:>6}  {what}{DIM:#}", findings.percent(weight));
        }
    }
    if !profile.functions.is_empty() {
        let _ = writeln!(text, "\n{DIM}  self   total  function{DIM:#}");
    }
    for it in profile.functions.iter().take(top) {
        let [own, total] = [it.own, it.total].map(|weight| findings.percent(weight));
        let (name, at) = (printable(&it.name), subject.locate(it.head));
        let _ = writeln!(text, "{BOLD}{own:>6}{BOLD:#}  {total:>6}  {name} at {at}");
    }

    let mut reasons = Vec::new();
    for reason in shown.iter().filter_map(|it| words::reason(it.fate)) {
        if !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    if let Some(width) = reasons.iter().map(|reason| reason.name.len()).max() {
        text += "\nA plain loop is run one iteration at a time, because:\n";
        for words::Reason { name, meaning } in reasons {
            let _ = writeln!(text, "  {BOLD}{name:width$}{BOLD:#}  {meaning}");
        }
    }
    text
}

fn rows(findings: Findings, loops: &[&Loop]) -> String {
    let Findings { subject, profile, .. } = findings;
    let column = |heading, is_number, cell: &dyn Fn(&Loop) -> String| Column {
        heading,
        is_number,
        cells: loops.iter().map(|it| cell(it)).collect(),
    };
    let heat_of = |it: &Loop| it.own as f64 / loops[0].own.max(1) as f64;
    let mut columns = vec![
        column("self", true, &|it| format!("{:>6}", findings.percent(it.own))),
        column("", false, &|it| bar(heat_of(it))),
        column("total", true, &|it| findings.percent(it.total)),
    ];
    if profile.mode == Mode::Exact {
        let count = |count: Option<u64>| count.map(grouped).unwrap_or_default();
        columns.push(column("entries", true, &|it| count(it.counts.map(|it| it.entries))));
        columns.push(column("iterations", true, &|it| count(it.counts.map(|it| it.iterations))));
    }
    columns.push(column("at", false, &|it| subject.locate(it.open)));
    columns.push(column("compiled as", false, &|it| words::verdict(it.fate)));

    let widths = Vec::from_iter(columns.iter().map(Column::width));
    let screen = os::stdio::terminal_size().map_or(110, |(columns, _)| columns);
    let room = screen.saturating_sub(widths.iter().map(|width| width + 2).sum()).clamp(8, 60);
    let headings = columns.iter().zip(&widths).map(|(it, &width)| it.pad(it.heading, width));
    let mut text = format!("{DIM}{}loop{DIM:#}\n", String::from_iter(headings));
    for (row, it) in loops.iter().enumerate() {
        let colour = heat::colour(0.35 + 0.55 * heat_of(it));
        let hot = Style::new().fg_color(Some(canvas::colour(colour, anstyle_query::truecolor())));
        let styles = [BOLD, hot].into_iter().chain(std::iter::repeat(Style::new()));
        for ((column, &width), style) in columns.iter().zip(&widths).zip(styles) {
            let _ = write!(text, "{style}{}{style:#}", column.pad(&column.cells[row], width));
        }
        let _ = writeln!(text, "{}", findings.excerpt(it, room));
    }
    text
}

/// A bar of a length from 0 to 1.
fn bar(length: f64) -> String {
    let eighths = (length * (8 * BAR) as f64).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}
