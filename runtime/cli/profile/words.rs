//! The names of what a loop was compiled as, and of why. Scripts depend on them.

use brainprism_runtime::observe::{Fate, Frame, Loop, Obstacle};

use super::Findings;
use crate::load::Subject;
use brainprism_report::printable;

pub fn compiled_as(fate: Fate) -> &'static str {
    match fate {
        Fate::Removed => "removed",
        Fate::Clear => "clear",
        Fate::Multiply => "multiply",
        Fate::ClosedForm => "closed form",
        Fate::Scan => "scan",
        Fate::Branch => "branch",
        Fate::Select => "select",
        Fate::Countdown => "countdown",
        Fate::Division => "division",
        _ => "plain loop",
    }
}

/// Why a loop is run one iteration at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reason {
    pub name: &'static str,
    pub meaning: &'static str,
}

pub fn reason(fate: Fate) -> Option<Reason> {
    let Fate::Loop(obstacle) = fate else { return None };
    let (name, meaning) = match obstacle {
        Obstacle::NotOptimised => ("not optimised", "the optimiser is off"),
        Obstacle::Unstructured => ("unstructured", "it overlaps another loop, or holds a function"),
        Obstacle::Large => {
            ("large", "it is too large for one region, so its parts are compiled apart")
        }
        Obstacle::Dispatches => {
            ("dispatches", "it holds a chain of tests, which became a jump table")
        }
        Obstacle::Cold => ("cold", "it ran too little to be optimised"),
        Obstacle::Opaque => {
            ("opaque", "it calls, changes row or plane, or uses pointers whose distance varies")
        }
        Obstacle::InputOrOutput => ("input or output", "it reads or prints"),
        Obstacle::Strided => {
            ("walks", "each iteration moves the pointer on, and does more than that")
        }
        Obstacle::Wanders => {
            ("wanders", "where an iteration leaves the pointer depends on the data")
        }
        Obstacle::InnerLoop => ("inner loop", "it holds a loop that is itself a plain loop"),
        Obstacle::Branches => {
            ("branches", "it branches in a way that changes from one iteration to the next")
        }
        Obstacle::Counter => {
            ("counter", "its cell does not change by the same odd number each iteration")
        }
        Obstacle::NotLinear => ("not linear", "what it adds up is no polynomial of its counter"),
        _ => ("other", "no closed form of it is known"),
    };
    Some(Reason { name, meaning })
}

/// Both together, as in `plain loop: walks`.
pub fn verdict(fate: Fate) -> String {
    let reason = reason(fate).map(|reason| format!(": {}", reason.name));
    format!("{}{}", compiled_as(fate), reason.unwrap_or_default())
}

/// A frame of a flame graph, as in `loop 3:14` or `function @a 7:1`.
pub fn frame(frame: Frame, subject: &Subject) -> String {
    match frame {
        Frame::Loop(open) => format!("loop {}", subject.locate(open.place)),
        Frame::Function(head) => {
            format!("function {} {}", printable(head.name), subject.locate(head.place))
        }
    }
}

impl Findings<'_> {
    /// A loop's commands without its comments, cut to `width` characters.
    pub fn excerpt(self, of: &Loop, width: usize) -> String {
        let Subject { source, loaded } = self.subject;
        let has_words = loaded.program.commands().iter().any(|name| name.contains(' '));
        let mut text = String::new();
        let mut end = None;
        for command in self.profile.commands(of).take(width + 1) {
            // What stands right before a command may belong to it, as Rainbow's colours do.
            let (start, length) = (command.place.x as usize, command.place.y as usize);
            let gap = end.and_then(|end| source.text_in(end..start)).unwrap_or_default();
            let lead = gap.rsplit(|it: char| !it.is_ascii_alphabetic()).next().unwrap_or_default();
            if loaded.program.machine().pointers > 1 && lead.len() <= 2 {
                text += lead;
            }
            text += &printable(command.name);
            text += if has_words { " " } else { "" };
            end = Some(start + length);
        }
        match text.trim_end().chars().count() > width {
            true => text.chars().take(width - 1).chain(['…']).collect(),
            false => text.trim_end().into(),
        }
    }
}
