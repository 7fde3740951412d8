//! Markdown tables that also line up in a terminal, and the figures in them.

use std::fmt;
use std::time::Duration;

use crate::track::Outcome;

/// Stands where there is no figure.
pub const BLANK: &str = "–";

/// A column of names, then columns of figures.
pub struct Table {
    /// The headings come first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(headings: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.push(headings);
        table
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = impl AsRef<str>>) {
        let escape = |cell: &str| printable(cell).replace('|', "\\|");
        self.rows.push(row.into_iter().map(|cell| escape(cell.as_ref())).collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let widths: Vec<usize> = (0..self.rows[0].len())
            .map(|column| self.rows.iter().map(|row| row[column].chars().count()).max())
            .map(Option::unwrap_or_default)
            .collect();
        for (index, row) in self.rows.iter().enumerate() {
            write!(out, "| {:1$} |", row[0], widths[0])?;
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                write!(out, " {cell:>width$} |")?;
            }
            if index == 0 {
                write!(out, "\n|{}|", "-".repeat(widths[0] + 2))?;
                for width in &widths[1..] {
                    write!(out, "{}:|", "-".repeat(width + 1))?;
                }
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

pub fn milliseconds(time: Duration) -> String {
    format!("{} ms", rounded(time.as_secs_f64() * 1e3))
}

pub fn time(outcome: Outcome) -> String {
    match outcome {
        Outcome::Finished(sample) => milliseconds(sample.time),
        Outcome::TimedOut(limit) => format!("over {} s", limit.as_secs_f64()),
        Outcome::WrongOutput => "wrong output".to_owned(),
        Outcome::Failed => "failed".to_owned(),
        Outcome::NotRun => BLANK.to_owned(),
    }
}

/// A time, and its multiple of another.
pub fn time_beside(outcome: Outcome, base: Outcome) -> String {
    match outcome.seconds().zip(base.seconds()) {
        Some((this, base)) => format!("{} ({})", time(outcome), ratio(this / base)),
        None => time(outcome),
    }
}

pub fn memory(outcome: Outcome) -> String {
    or_blank(outcome.sample().map(|sample| format!("{:.1} MB", sample.memory as f64 / 1e6)))
}

pub fn ratio(ratio: f64) -> String {
    format!("{}×", rounded(ratio))
}

pub fn or_blank(figure: Option<String>) -> String {
    figure.unwrap_or_else(|| BLANK.to_owned())
}

fn rounded(value: f64) -> String {
    let decimals = [100.0, 10.0, 0.1, 0.01].iter().filter(|&&bound| value < bound).count();
    format!("{value:.decimals$}")
}
