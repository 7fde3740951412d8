//! What the tables for a terminal are made of.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use crate::looks::padded;

pub(super) const BOLD: Style = Style::new().bold();
pub(super) const DIM: Style = Style::new().dimmed();
const BAR: usize = 8;

pub(super) struct Column {
    pub heading: &'static str,
    pub is_number: bool,
    pub cells: Vec<String>,
}

impl Column {
    pub fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.width()).fold(self.heading.len(), usize::max)
    }

    pub fn pad(&self, text: &str, width: usize) -> String {
        if self.is_number { format!("{text:>width$}  ") } else { padded(text, width + 2) }
    }
}

/// A bar of a length from 0 to 1.
pub(super) fn bar(length: f64) -> String {
    let eighths = (length * (8 * BAR) as f64).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}
