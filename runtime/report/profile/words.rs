//! The names of what a loop was compiled as, and of why. Scripts depend on them.

use crate::printable;
use brainprism_runtime::Activity;
use brainprism_runtime::observe::{Fate, Form, Frame, Loop, Obstacle, Shortcut};

use crate::Subject;

/// A name, and what it means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Term {
    pub name: &'static str,
    pub meaning: &'static str,
}

pub fn compiled_as(form: Form) -> Term {
    let (name, meaning) = match form {
        Form::Optimised(_, Some(Shortcut::Sweep)) => {
            ("vector sweep", "it adds to a vector of cells at a time")
        }
        Form::Optimised(_, Some(Shortcut::Seek)) => {
            ("vector search", "it looks for a number in a vector of cells at a time")
        }
        Form::Optimised(_, Some(Shortcut::Commoning)) => {
            ("commoned loop", "each iteration hands its values to the next in registers")
        }
        Form::Optimised(_, Some(Shortcut::Paths)) => (
            "tuned path",
            "its iterations take straight code, made for the ways that they were seen to go",
        ),
        Form::Optimised(Fate::Removed, _) => ("removed", "it is never entered"),
        Form::Optimised(Fate::Clear, _) => ("clear", "it is a store of zero"),
        Form::Optimised(Fate::Multiply, _) => {
            ("multiply", "it adds multiples of its counter to other cells")
        }
        Form::Optimised(Fate::ClosedForm, _) => {
            ("closed form", "it is products and sums, with no loop")
        }
        Form::Optimised(Fate::Scan, _) => ("scan", "it is a search for a zero"),
        Form::Optimised(Fate::Branch, _) => ("branch", "it runs at most once"),
        Form::Optimised(Fate::Select, _) => {
            ("select", "it runs at most once, and is arithmetic with no branch")
        }
        Form::Optimised(Fate::Countdown, _) => {
            ("countdown", "it skips the iterations that must repeat")
        }
        Form::Optimised(Fate::Division, _) => {
            ("division", "it skips whole cycles of iterations by dividing")
        }
        Form::Optimised(..) => ("plain loop", "it is run one iteration at a time"),
        Form::Crossing => ("crossing", "it passes a long stretch of like records at once"),
        Form::Baseline => ("baseline", "it is code from one quick pass"),
        Form::Interpreted(_) => ("interpreted", "it is run one op at a time"),
        Form::Host => ("runtime", "it leaves its code for a safepoint, or takes a rare path"),
        _ => ("unknown", "it took too few steps to be worth examining"),
    };
    Term { name, meaning }
}

/// Why a loop has no faster form, if it is run one iteration or one op at a time.
pub fn reason(form: Form) -> Option<Term> {
    let (name, meaning) = match form {
        Form::Optimised(_, Some(Shortcut::Sweep | Shortcut::Seek)) => return None,
        Form::Optimised(Fate::Loop(it), _) => obstacle(it),
        Form::Baseline | Form::Interpreted(Activity::Cold) => obstacle(Obstacle::Cold),
        Form::Interpreted(Activity::Reference) => obstacle(Obstacle::NotOptimised),
        Form::Interpreted(Activity::Wall) => ("wall", "it moves past an end of the tape"),
        Form::Interpreted(Activity::Canvas) => ("canvas", "its moves grow the canvas"),
        Form::Interpreted(Activity::MemoryLimit) => ("memory limit", "it moves near --max-memory"),
        Form::Interpreted(Activity::StepLimit) => {
            ("step limit", "its closed form would pass --max-steps, or has too many turns to count")
        }
        Form::Interpreted(Activity::Breakpoint) => ("guard", "its code could not rule out a fault"),
        Form::Interpreted(Activity::Unlowered) => {
            ("needs the host", "it holds a command that has no code of its own")
        }
        Form::Interpreted(_) => ("no code", "there is no memory or timer for code"),
        _ => return None,
    };
    Some(Term { name, meaning })
}

fn obstacle(obstacle: Obstacle) -> (&'static str, &'static str) {
    match obstacle {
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
    }
}

/// The share of a loop's own time that its form took, if much of it was in others.
pub fn part_in_form(of: &Loop) -> Option<u64> {
    let weight = of.forms.iter().find(|it| it.0 == of.form)?.1;
    Some(100 * weight / of.own).filter(|&percent| percent < 80)
}

/// All that together, as in `plain loop: walks` or `61% tuned path: wanders`.
pub fn verdict(of: &Loop) -> String {
    let part = part_in_form(of).map(|percent| format!("{percent}% ")).unwrap_or_default();
    let reason = reason(of.form).map(|reason| format!(": {}", reason.name)).unwrap_or_default();
    format!("{part}{}{reason}", compiled_as(of.form).name)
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
