//! Finds the loops that can never be entered, and those that can never be left.
//!
//! It goes through the ops once, and keeps the values of the cells that it can be sure of. It knows
//! only Brainfuck's own ops on one pointer; any other makes it forget.

use std::collections::HashMap;
use std::ops::Range;

use brainprism_runtime::abi::{Code, Op, Operand};
use brainprism_runtime::{Message, Severity, Width};

use crate::Subject;

const CELL: Operand = Operand::cell(0);

#[derive(Default)]
pub struct Survey {
    pub findings: Vec<Message>,
    /// The ops of each loop that is never entered, in order.
    pub skipped: Vec<Range<usize>>,
}

/// What is known of the cells. Offsets count from wherever the pointer was last lost.
struct Known {
    at: i64,
    cells: HashMap<i64, Option<u64>>,
    /// The value of every other cell.
    rest: Option<u64>,
}

impl Known {
    /// Only the cell under the pointer may be known.
    fn only(cell: Option<u64>) -> Self {
        Self { at: 0, cells: HashMap::from([(0, cell)]), rest: None }
    }

    fn cell(&self) -> Option<u64> {
        self.cells.get(&self.at).copied().unwrap_or(self.rest)
    }

    /// Does an op that is no bracket, and says whether it is one that is understood.
    fn apply(&mut self, op: &Op, mask: u64) -> bool {
        let amount = i64::from(op.value) * i64::from(op.repeat);
        let sum = |amount: i64| self.cell().map(|it| it.wrapping_add_signed(amount) & mask);
        let value = match (op.code, op.target, op.left, op.right) {
            (Code::NOTHING | Code::WRITE, ..) => return true,
            (Code::MOVE, CELL, CELL, _) => {
                self.at += amount;
                return true;
            }
            (Code::ADD, CELL, CELL, Operand::CONSTANT) => sum(amount),
            (Code::SUBTRACT, CELL, CELL, Operand::CONSTANT) => sum(-amount),
            (Code::READ, CELL, ..) => None,
            _ => return false,
        };
        self.cells.insert(self.at, value);
        true
    }
}

/// `is_open` says that no end of the tape can stop or wrap a move.
pub fn survey(subject: &Subject, width: Width, is_open: bool) -> Survey {
    let (ops, mask) = (subject.loaded.program.ops(), u64::MAX >> (64 - width.bits()));
    let (mut survey, mut index) = (Survey::default(), 0);
    let is_plain =
        |op: &Op| matches!(op.code, Code::LOOP | Code::END) && op.left == CELL && op.value == 0;
    if ops.iter().any(|op| op.code.class().is_control() && !is_plain(op)) {
        return survey;
    }
    let mut known = Known { rest: Some(0), ..Known::only(Some(0)) };
    while let Some(op) = ops.get(index) {
        match op.code {
            Code::LOOP if known.cell() == Some(0) => {
                let end = index + loop_length(&ops[index..]);
                if !is_deliberate(&ops[index..end], subject) {
                    survey.report(op, "this loop can never be entered: its cell is always 0 here");
                }
                survey.skipped.push(index..end);
                index = end - 1;
            }
            Code::LOOP => {
                if let Some(why) = endless(&ops[index + 1..], known.cell(), mask)
                    .filter(|_| is_open || ops[index + 1].code == Code::END)
                {
                    survey.report(op, &format!("this loop can never be left: {why}"));
                }
                known = Known::only(None);
            }
            Code::END => known = Known::only(Some(0)),
            Code::MOVE if !is_open => known = Known::only(None),
            _ if known.apply(op, mask) => {}
            _ => known = Known::only(None),
        }
        index += 1;
    }
    survey
}

impl Survey {
    fn report(&mut self, op: &Op, text: &str) {
        let mut found = Message::new(Severity::Warning, text);
        found.place = Some(op.place());
        self.findings.push(found);
    }
}

/// How many ops the loop has that `ops` start with.
fn loop_length(ops: &[Op]) -> usize {
    let mut depth = 0;
    let last = ops.iter().position(|op| {
        depth += isize::from(op.code == Code::LOOP) - isize::from(op.code == Code::END);
        depth == 0
    });
    last.map_or(ops.len(), |last| last + 1)
}

/// Whether a loop that is never entered was meant so: it clears a cell to be safe, or holds a comment.
fn is_deliberate(ops: &[Op], subject: &Subject) -> bool {
    let is_clear = matches!(ops, [_, Op { code: Code::ADD | Code::SUBTRACT, repeat: 1, .. }, _]);
    let has_words = ops.windows(2).any(|pair| {
        let end = pair[0].place().advanced(pair[0].repeat.into()).x as usize;
        subject
            .source
            .text_in(end..pair[1].x as usize)
            .is_some_and(|it| it.contains(char::is_alphabetic))
    });
    is_clear || has_words
}

/// Why the loop whose body `ops` start with never ends, given its cell's value before it.
fn endless(ops: &[Op], before: Option<u64>, mask: u64) -> Option<&'static str> {
    let mut change = Known::only(Some(0));
    let end = ops.iter().find(|op| !change.apply(op, mask))?;
    let step = change.cell().filter(|_| end.code == Code::END && change.at == 0)?;
    match before {
        _ if step == 0 => Some("nothing in it changes its cell"),
        Some(value) if value.trailing_zeros() < step.trailing_zeros() => {
            Some("its cell steps over 0")
        }
        _ => None,
    }
}
