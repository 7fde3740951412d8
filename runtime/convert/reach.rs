//! How far left of its first cell a program goes, on a line with no wall.

use std::io;

use crate::abi::{Class, Code, Operand};
use crate::engine::{Engine, Settings, Tuning};
use crate::machine::{Cause, Limits};
use crate::program::{Edge, Program};

/// How long a program is watched. It is a count, so that converting always gives the same result.
const TRIAL_STEPS: u64 = 1 << 24;
/// A program that is seen to go further than this is taken to have no bound.
const FURTHEST: u32 = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reach {
    /// How many cells it goes left.
    pub cells: u32,
    /// Whether no run goes further. If not, `cells` is only what one run was seen to need.
    pub is_certain: bool,
}

impl Reach {
    pub fn of(program: &Program) -> Self {
        let bound = bound(program).map(|cells| Self { cells, is_certain: true });
        if bound.is_some_and(|bound| bound.cells == 0) {
            return Self { cells: 0, is_certain: true };
        }
        // A bound counts loops that are never entered, so a run may show that less is needed.
        let seen = trial(program);
        let certain = seen.filter(|seen| seen.is_certain).or(bound);
        certain.or(seen).unwrap_or(Self { cells: 0, is_certain: false })
    }
}

/// A bound from the text alone. There is one if no loop ends left of where it began.
fn bound(program: &Program) -> Option<u32> {
    let (mut at, mut leftmost, mut loops) = (0_i64, 0, Vec::new());
    for op in program.ops() {
        match op.code {
            Code::MOVE if op.target == Operand::cell(0) && op.left == op.target => {
                at += i64::from(op.value) * i64::from(op.repeat);
                leftmost = leftmost.min(at);
            }
            Code::LOOP if op.value == 0 => loops.push(at),
            // The pointer is at least as far right as if the loop had been skipped.
            Code::END if op.value == 0 => at = loops.pop().filter(|&start| start <= at)?,
            code if code.class().is_control()
                || matches!(code.class(), Class::Move | Class::Position) =>
            {
                return None;
            }
            _ => {}
        }
    }
    u32::try_from(-leftmost).ok().filter(|&cells| cells <= i32::MAX as u32)
}

/// Runs the program with no input, from further right each time that it leaves the tape. What it
/// needs is certain if it finishes without reading.
fn trial(program: &Program) -> Option<Reach> {
    let settings = Settings {
        engine: Engine::Interpreter,
        tuning: Tuning::Off,
        count_steps: true,
        edge: Some(Edge::Error),
        ..Settings::default()
    };
    let limits = Limits { steps: Some(TRIAL_STEPS), memory: 64 << 20, ..Limits::default() };
    let mut cells = 0;
    while cells <= FURTHEST && !program.calls_dialect() {
        let executable = program.shifted(cells).compile(&settings).ok()?;
        let outcome = executable.run(io::empty(), io::sink(), &limits);
        match outcome.result.map_err(|stop| stop.cause) {
            Err(Cause::OffTape(cell)) => {
                cells = (2 * cells).max(cells.saturating_add(cell.unsigned_abs().try_into().ok()?));
            }
            result => {
                return Some(Reach { cells, is_certain: result.is_ok() && !outcome.read_past_end });
            }
        }
    }
    None
}
