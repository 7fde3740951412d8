//! The value of `--watchpoint`: a cell, and perhaps a condition on its new value.

use brainprism_runtime::Settings;
use brainprism_runtime::abi::Shape;
use brainprism_runtime::observe::{Spot, Watchpoint};

use crate::flags::prepare;
use crate::output::failure::{Failure, Result, Status};
use brainprism_report::Subject;

pub fn parse(text: &str) -> std::result::Result<Watchpoint, &'static str> {
    let (cell, condition) = text.split_at(text.find(['=', '!', '<', '>']).unwrap_or(text.len()));
    let numbers: Option<Vec<_>> = cell.split(',').map(|it| it.trim().parse().ok()).collect();
    let spot = match numbers.as_deref() {
        Some(&[x]) => Spot { x, y: 0, plane: 0 },
        Some(&[x, y]) => Spot { x, y, plane: 0 },
        Some(&[x, y, plane]) => Spot { x, y, plane },
        _ => return Err("give a cell's number, as in 7 or -2, or in a grid X,Y or X,Y,PLANE"),
    };
    let value = condition.trim_start_matches(['=', '!', '<', '>']);
    let (values, is_negated) =
        match (&condition[..condition.len() - value.len()], value.trim().parse()) {
            ("", _) => return Ok(Watchpoint::on(spot)),
            ("=" | "==", Ok(value)) => (value..=value, false),
            ("!=", Ok(value)) => (value..=value, true),
            ("<=", Ok(value)) => (0..=value, false),
            (">", Ok(value)) => (0..=value, true),
            (">=", Ok(value)) => (value..=u64::MAX, false),
            ("<", Ok(value)) => (value..=u64::MAX, true),
            _ => {
                return Err(
                    "after the cell give =, !=, <, <=, > or >=, and a value from 0 up, as in 7=65",
                );
            }
        };
    Ok(Watchpoint { spot, values, is_negated })
}

/// Refuses a watchpoint that could never be met. The message calls it `what`.
pub fn check(
    watchpoint: &Watchpoint,
    what: &str,
    subject: &Subject,
    settings: &Settings,
) -> Result {
    let (machine, cells) =
        (subject.loaded.program.machine(), prepare::rules(subject, settings)?.cells());
    let (spot, largest) =
        (watchpoint.spot, u64::MAX >> (64 - subject.loaded.program.width_under(settings).bits()));
    let values = [0, largest, largest.min(*watchpoint.values.start())];
    if !values.into_iter().any(|value| watchpoint.is_met_by(value)) {
        let text = format!("{what} can never be met: a cell holds 0 to {largest}");
        return Err(Failure::new(Status::Usage, text));
    }
    let problem = match machine.shape {
        Shape::GRID if (0..machine.planes.into()).contains(&spot.plane) => return Ok(()),
        Shape::GRID => format!("its planes are 0 to {}", machine.planes - 1),
        _ if (spot.y, spot.plane) != (0, 0) => "its cells are in a line, so give one number".into(),
        _ if spot.x < cells.start => "its cells start at 0".into(),
        _ if spot.x >= cells.end => format!("its cells end at {}", cells.end - 1),
        _ => return Ok(()),
    };
    let dialect = subject.loaded.dialect.name();
    Err(Failure::new(Status::Usage, format!("{what} names no cell of {dialect}: {problem}")))
}
