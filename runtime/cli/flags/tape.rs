//! The tape before a run and after it: `--cells`, and what `--dump` and `repl` show.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use brainprism_report::printable;
use brainprism_runtime::abi::Shape;
use brainprism_runtime::observe::{Names, Spot};
use brainprism_runtime::{Image, Program, Settings};

use crate::flags::prepare;
use crate::output::failure::{Failure, Result, Status};
use crate::output::report;
use brainprism_report::Subject;

/// So many like cells in a row are shown as one, with their count.
const SHORTEST_RUN: i64 = 8;

#[derive(clap::Args)]
#[group(skip)]
pub struct StartArguments {
    /// The values that the cells start with, from cell 0, as in "1 2 3"
    #[arg(long, value_name = "NUMBERS", allow_hyphen_values = true, help_heading = "The machine")]
    cells: Option<String>,
}

impl StartArguments {
    pub fn image(&self, subject: &Subject, settings: &Settings) -> Result<Option<Image>> {
        let Some(text) = &self.cells else { return Ok(None) };
        let width = subject.loaded.program.width_under(settings);
        let image =
            brainprism_report::starting_cells(text, width, prepare::rules(subject, settings)?.tape);
        image
            .map(Some)
            .map_err(|it| it.help.iter().fold(Failure::new(Status::Usage, &it.text), Failure::help))
    }
}

/// Shows the pointers and registers on one line, and then a line for each row in use.
pub fn show(image: &Image, program: &Program, reach: Option<Reach>) {
    let (names, is_grid) = (Names::of(program), program.machine().shape == Shape::GRID);
    let named =
        |Spot { x, y, plane }| if is_grid { format!("{x},{y},{plane}") } else { x.to_string() };
    let pointers = names.pointers.iter().zip(&image.pointers).enumerate();
    let pointers = pointers.filter(|(index, (_, spot))| *index == 0 || **spot != Spot::default());
    let pointers = pointers.map(|(_, (name, &spot))| match names.pointers.len() {
        1 => format!("pointer {}", named(spot)),
        _ => format!("{} at {}", printable(name), named(spot)),
    });
    let registers = names
        .registers
        .iter()
        .zip(&image.registers)
        .map(|(name, value)| format!("{} {value}", printable(name)));
    let mut text = Pieces(Vec::from_iter(pointers.chain(registers)).join(", "));

    let focus = image.pointers[0];
    let is_near = |spot: &Spot| {
        reach.is_none_or(|it| (spot.x - focus.x).abs() <= it.cells && spot.y == focus.y)
    };
    // A row reaches to cell 0 and to each pointer on it, though nothing be written there.
    let blanks = image.pointers.iter().flat_map(|&spot| [spot, Spot { x: 0, ..spot }]);
    // Past the end of a partial list, nothing is known to be zero.
    let end = image.cells.last().filter(|_| image.is_partial).map(|it| (row_of(it.0), it.0.x));
    let is_listed = |it: &Spot| end.is_none_or(|end| (row_of(*it), it.x) <= end);
    let blanks =
        BTreeSet::from_iter(blanks.filter(is_near).filter(is_listed).map(|it| (row_of(it), it.x)));
    let mut cells = &image.cells[..];
    let mut next_blank = blanks.first().map(|it| it.0);
    while let Some(row) = cells.first().map(|it| row_of(it.0)).into_iter().chain(next_blank).min() {
        let own = cells.split_off(..cells.partition_point(|it| row_of(it.0) == row));
        next_blank = blanks.iter().map(|it| it.0).find(|&it| it > row);
        let blank = blanks.range((row, i64::MIN)..=(row, i64::MAX)).map(|it| it.1);
        let marked = image.pointers.iter().filter(|&&it| row_of(it) == row).map(|it| it.x);
        match is_grid {
            true => text.push(format_args!("\nrow {}, plane {}, ", row.0, row.1)),
            false => text.push(format_args!(", ")),
        }
        text.row(own.unwrap_or_default(), &Vec::from_iter(blank), &Vec::from_iter(marked));
    }
    match reach.map_or(0, |it| it.in_use - image.cells.len()) {
        _ if image.is_partial => text.push(format_args!(", and too many more to list")),
        0 => {}
        count => text.push(format_args!(", and {count} in use further off")),
    }
    report::print(&(text.0 + "\n"));
}

/// Of an image that has only the cells near its first pointer.
#[derive(Clone, Copy)]
pub struct Reach {
    /// How far it goes on each side.
    pub cells: i64,
    /// How many cells of the whole memory are not zero.
    pub in_use: usize,
}

fn row_of(spot: Spot) -> (i64, i64) {
    (spot.y, spot.plane)
}

/// A text that is shown as it grows, since there may be little memory left for all of it.
struct Pieces(String);

impl Pieces {
    fn push(&mut self, text: fmt::Arguments) {
        if self.0.len() >= 32 << 10 {
            report::print(&std::mem::take(&mut self.0));
        }
        let _ = self.0.write_fmt(text);
    }

    /// As in `cells 0 to 104: 7 [1] 0×102 5`. It reaches to each of the `blank` columns.
    fn row(&mut self, mut cells: &[(Spot, u64)], blank: &[i64], marked: &[i64]) {
        let ends = [cells.first(), cells.last()].into_iter().flatten().map(|it| it.0.x);
        let ends = ends.chain(blank.iter().copied());
        let (first, last) = (ends.clone().min().unwrap_or(0), ends.max().unwrap_or(0));
        self.push(format_args!("cells {first} to {last}:"));
        let mut x = first;
        while x <= last {
            // The run of like cells that starts here, which ends before the next pointer.
            let next = cells.first().map_or((last + 1, 0), |it| (it.0.x, it.1));
            let value = if next.0 == x { next.1 } else { 0 };
            let stop = marked.iter().copied().filter(|&it| it >= x).min().unwrap_or(last + 1);
            let is_alike = |(cell, x): &(&(Spot, u64), i64)| (cell.0.x, cell.1) == (*x, value);
            let count = match next.0 == x {
                true => cells.iter().zip(x..stop.max(x + 1)).take_while(is_alike).count() as i64,
                false => next.0.min(stop.max(x + 1)) - x,
            };
            match count {
                _ if stop == x => self.push(format_args!(" [{value}]")),
                SHORTEST_RUN.. => self.push(format_args!(" {value}×{count}")),
                _ => (0..count).for_each(|_| self.push(format_args!(" {value}"))),
            }
            cells = &cells[if next.0 == x { count as usize } else { 0 }..];
            x += count;
        }
    }
}
