//! The report for a terminal.

use std::fmt::Write;

use anstyle::Style;

use brainprism_runtime::observe::{Fate, Form, Loop, Mode};
use unicode_width::UnicodeWidthStr;

use super::columns::{BOLD, Column, DIM, bar};
use super::words::{self, Term};
use super::{By, Findings, group_table, heat};

use crate::looks::{counted, duration, grouped, padded, terminal_colour};
use crate::printable;

/// The hottest `top` loops, in colour, for a `screen` of so many columns.
pub fn render(findings: Findings, top: usize, screen: usize) -> String {
    let Findings { subject, profile, .. } = findings;
    let name = printable(subject.source.name());
    let mut text = format!("{BOLD}{name}{BOLD:#}: {}\n", findings.summary());
    let mut ranked = Vec::from_iter(profile.loops.iter().filter(|it| !findings.is_noise(it.total)));
    if let Some(warning) = findings.shortness() {
        let _ = writeln!(text, "{warning}");
        ranked.clear();
    } else if let Some(by) = findings.by.filter(|&by| by != By::Loop) {
        text += &group_table::groups(findings, by, &findings.groups(by), top, screen);
        ranked.clear();
    } else if let Some(texts) = findings.by.is_none().then(|| findings.telling_texts()).flatten() {
        text +=
            "No loop stands out, so loops that are spelt alike are joined. --by loop lists each.\n";
        text += &group_table::groups(findings, By::Text, &texts, top, screen);
        ranked.clear();
    }
    // Those whose own weight is noise are there for what they hold.
    let measured = ranked.partition_point(|it| !findings.is_noise(it.own));
    ranked[measured..].sort_by_key(|it| std::cmp::Reverse(it.total));
    let (shown, rest) = ranked.split_at(top.min(ranked.len()));
    if !shown.is_empty() {
        text += &format!("\n{}{}", rows(findings, shown, screen), remainder(findings, shown, rest));
    }
    text += &functions(findings, if findings.shortness().is_some() { 0 } else { top });
    text.extend(findings.earlier.map(|it| group_table::changes(findings, it, top, screen)));
    text += &times(findings);
    text += &glossary(findings, shown);
    findings
        .advice()
        .into_iter()
        .for_each(|advice| text += &format!("\n{}\n", advice.replace(". ", ".\n")));
    text
}

/// The lines that bring the shares up to the whole.
fn remainder(findings: Findings, shown: &[&Loop], rest: &[&Loop]) -> String {
    let profile = findings.profile;
    let [shown, ranked] = [shown, rest].map(|loops| loops.iter().map(|it| it.own).sum::<u64>());
    let in_loops: u64 = profile.loops.iter().map(|it| it.own).sum();
    let in_functions: u64 = profile.functions.iter().map(|it| it.own).sum();
    let others = format!("in {}; --top lists more", counted(rest.len() as u64, "other loop"));
    let lines = [
        (ranked, &*others),
        (in_loops - shown - ranked, "in loops with too few samples to rank"),
        (in_functions, "in functions, outside their loops"),
        (profile.weight - in_loops - in_functions, "outside loops"),
    ];
    let lines = lines.into_iter().filter(|line| profile.share(line.0) >= 0.0005);
    lines
        .map(|(weight, what)| format!("{DIM}{:>7}  {what}{DIM:#}\n", findings.percent(weight)))
        .collect()
}

fn functions(findings: Findings, top: usize) -> String {
    let functions = findings.profile.functions.iter().filter(|it| !findings.is_noise(it.total));
    let lines = String::from_iter(functions.take(top).map(|it| {
        let [own, total] = [it.own, it.total].map(|weight| findings.percent(weight));
        let (name, at) = (printable(&it.name), findings.subject.locate(it.head));
        format!("{BOLD}{own:>7}{BOLD:#}  {total:>6}  {name} at {at}\n")
    }));
    if lines.is_empty() {
        lines
    } else {
        format!("\n{DIM}   self   total  function{DIM:#}\n{lines}")
    }
}

/// Where the time of the whole process went.
fn times(findings: Findings) -> String {
    let (whole, aside) = (findings.whole(), findings.profile.accounts.compiling_aside);
    let mut text =
        format!("\n{DIM}{:>7}  {:>8}  the whole process{DIM:#}\n", "100.0%", duration(whole));
    for (name, time) in findings.parts() {
        let percent = 100.0 * time.div_duration_f64(whole);
        if percent >= 0.05 {
            let _ = writeln!(text, "{percent:6.1}%  {:>8}  {name}", duration(time));
        }
    }
    if !aside.is_zero() {
        let _ = writeln!(
            text,
            "{DIM}{:7}  {:>8}  compiling on a second thread, meanwhile{DIM:#}",
            "",
            duration(aside)
        );
    }
    text
}

/// What the words in the table mean, but for those that say it themselves.
fn glossary(findings: Findings, shown: &[&Loop]) -> String {
    let is_plain = |it: &&&Loop| {
        matches!(it.form, Form::Optimised(Fate::Loop(_), None)) || it.form.is_folded()
    };
    let forms = shown.iter().filter(|it| !is_plain(it)).map(|it| words::compiled_as(it.form));
    let mut terms = Vec::new();
    let is_level = (1..shown.len()).any(|row| is_level(findings, shown, row));
    let level = is_level
        .then_some(Term { name: "≈", meaning: "it may as well be ahead of the loop above" });
    for term in forms.chain(shown.iter().filter_map(|it| words::reason(it.form))).chain(level) {
        if !terms.contains(&term) {
            terms.push(term);
        }
    }
    let Some(width) = terms.iter().map(|term| term.name.width()).max() else {
        return String::new();
    };
    let lines = terms
        .iter()
        .map(|it| format!("  {BOLD}{}{BOLD:#}  {}\n", padded(it.name, width), it.meaning));
    format!("\n{}", String::from_iter(lines))
}

/// Whether a loop is behind the one before it only by chance.
fn is_level(findings: Findings, loops: &[&Loop], row: usize) -> bool {
    row > 0
        && !findings.is_noise(loops[row].own)
        && findings.are_level(loops[row - 1].own, loops[row].own)
}

fn rows(findings: Findings, loops: &[&Loop], screen: usize) -> String {
    let Findings { subject, profile, .. } = findings;
    let column = |heading, is_number, cell: &dyn Fn(&Loop) -> String| Column {
        heading,
        is_number,
        cells: loops.iter().map(|it| cell(it)).collect(),
    };
    let heat_of = |it: &Loop| it.own as f64 / loops[0].own.max(1) as f64;
    let own = (0..).zip(loops).map(|(row, it)| {
        let mark = if is_level(findings, loops, row) { '≈' } else { ' ' };
        format!("{mark}{:>6}", findings.percent(it.own))
    });
    let mut columns = vec![
        Column { heading: "self", is_number: true, cells: own.collect() },
        column("", false, &|it| bar(heat_of(it))),
        column("total", true, &|it| findings.percent(it.total)),
    ];
    if profile.mode == Mode::Exact {
        let count = |count: Option<u64>| count.map(grouped).unwrap_or_default();
        columns.push(column("entries", true, &|it| count(it.counts.map(|it| it.entries))));
        columns.push(column("iterations", true, &|it| count(it.counts.map(|it| it.iterations))));
    } else {
        columns.insert(1, column("", false, &|it| findings.margin(it.own)));
    }
    columns.push(column("at", false, &|it| subject.locate(it.open)));
    columns.push(column("compiled as", false, &|it| words::verdict(it)));

    let widths = Vec::from_iter(columns.iter().map(Column::width));

    let room = screen.saturating_sub(widths.iter().map(|width| width + 2).sum()).clamp(8, 60);
    let headings = columns.iter().zip(&widths).map(|(it, &width)| it.pad(it.heading, width));
    let mut text = format!("{DIM}{}loop{DIM:#}\n", String::from_iter(headings));
    for (row, it) in loops.iter().enumerate() {
        let colour = heat::colour(0.35 + 0.55 * heat_of(it));
        let hot = Style::new().fg_color(Some(terminal_colour(colour)));
        let margin = (profile.mode == Mode::Sample).then_some(DIM);
        let styles =
            [BOLD].into_iter().chain(margin).chain([hot]).chain(std::iter::repeat(Style::new()));
        for ((column, &width), style) in columns.iter().zip(&widths).zip(styles) {
            let _ = write!(text, "{style}{}{style:#}", column.pad(&column.cells[row], width));
        }
        let _ = writeln!(text, "{}", findings.excerpt(it, room));
    }
    text
}
