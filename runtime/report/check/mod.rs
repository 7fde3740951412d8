//! What a program needs of its machine, and what in it looks like a mistake.
//!
//! `machines` runs it on the machines that people assume. `comments` and `loops` read it.

mod comments;
mod loops;
mod machines;
mod trial;

use brainprism_runtime::{Edge, Message, Settings, Severity};

pub use self::trial::Runner;
use crate::Subject;

/// How many places are shown for each kind of mistake.
const MOST_SHOWN: usize = 5;

/// All that there is to say of a program that is to run with these settings.
pub fn findings<E>(
    subject: &Subject,
    settings: &Settings,
    run: Runner<E>,
) -> Result<Vec<Message>, E> {
    let (program, mut findings) =
        (&subject.loaded.program, machines::findings(subject, settings, run)?);
    let is_open =
        program.rules_under(settings).is_ok_and(|it| !matches!(it.edge, Edge::Stay | Edge::Wrap));
    let loops = loops::survey(subject, program.width_under(settings), is_open);
    findings.extend(few(comments::findings(subject, &loops.skipped), "signs in comments"));
    findings.extend(few(loops.findings, "loops"));
    Ok(findings)
}

/// The first few findings of a kind, and a note of how many more there are.
fn few(mut findings: Vec<Message>, kind: &str) -> Vec<Message> {
    if let more @ 1.. = findings.len().saturating_sub(MOST_SHOWN) {
        findings.truncate(MOST_SHOWN);
        findings.push(Message::new(Severity::Note, format!("and likewise {more} more {kind}")));
    }
    findings
}
