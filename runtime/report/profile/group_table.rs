//! The parts of the report for a terminal whose rows are groups, or changes.

use brainprism_runtime::observe::Mode;

use super::columns::{BOLD, Column, DIM, bar};
use super::excerpt::cut;
use super::groups::Group;
use super::{By, Earlier, Findings};
use crate::looks::{counted, grouped};
use crate::printable;

pub(super) fn groups(
    findings: Findings,
    by: By,
    all: &[Group],
    top: usize,
    screen: usize,
) -> String {
    let ranked = all.partition_point(|it| !findings.is_noise(it.weight()));
    let (shown, rest) = all.split_at(top.min(ranked));
    let column = |heading, is_number, cell: &dyn Fn(&Group) -> String| Column {
        heading,
        is_number,
        cells: shown.iter().map(cell).collect(),
    };
    let [row, joined] = by.words();
    let columns = [
        column("self", true, &|it| format!("{:>7}", findings.percent(it.weight()))),
        match findings.profile.mode {
            Mode::Exact => column("steps", true, &|it| grouped(it.weight())),
            Mode::Sample => column("", false, &|it| findings.margin(it.weight())),
        },
        column("", false, &|it| bar(it.own / all[0].own)),
        column(joined, true, &|it| grouped(it.count as u64)),
        column("hottest at", false, &|it| findings.subject.locate(it.place)),
    ];
    let mut text = lay_out(&columns, column(row, false, &|it| it.name.clone()), screen);
    let [others, whole] =
        [rest, all].map(|groups| groups.iter().map(|it| it.own).sum::<f64>().round() as u64);
    let elsewhere = if by == By::Text { "outside loops" } else { "in the runtime" };
    let remainder = [
        (others, format!("in {}", counted(rest.len() as u64, "cooler row"))),
        (findings.profile.weight.saturating_sub(whole), elsewhere.into()),
    ];
    for (weight, what) in remainder.into_iter().filter(|it| findings.profile.share(it.0) >= 0.0005)
    {
        text += &format!("{DIM}{:>7}  {what}{DIM:#}\n", findings.percent(weight));
    }
    text
}

pub(super) fn changes(findings: Findings, earlier: &Earlier, top: usize, screen: usize) -> String {
    let mut changes = findings.changes(earlier);
    changes.truncate(top.saturating_add(1));
    let words = Vec::from_iter(changes.iter().map(|it| findings.change_in_words(it)));
    let columns = [(0, "change"), (1, "before"), (2, "after")].map(|(at, heading)| Column {
        heading,
        is_number: true,
        cells: words.iter().map(|it| format!("{:>7}", it[at])).collect(),
    });
    let cells = changes.into_iter().map(|it| it.name).collect();
    lay_out(
        &columns,
        Column { heading: "since the earlier profile", is_number: false, cells },
        screen,
    )
}

/// Some columns, of which the first is bold, and then `names` in the room that is left.
fn lay_out(columns: &[Column], names: Column, screen: usize) -> String {
    let widths = Vec::from_iter(columns.iter().map(Column::width));
    let room = screen.saturating_sub(widths.iter().map(|width| width + 2).sum()).max(16);
    let headings = columns.iter().zip(&widths).map(|(it, &width)| it.pad(it.heading, width));
    let mut text = format!("\n{DIM}{}{}{DIM:#}\n", String::from_iter(headings), names.heading);
    for (row, name) in names.cells.iter().enumerate() {
        let mut cells =
            columns.iter().zip(&widths).map(|(it, &width)| it.pad(&it.cells[row], width));
        let (first, name) = (cells.next().unwrap_or_default(), printable(name));
        let name = if name.chars().count() > room { cut(&name, room) } else { name };
        text += &format!("{BOLD}{first}{BOLD:#}{}{name}\n", String::from_iter(cells));
    }
    text
}
