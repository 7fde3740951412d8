//! The reports for tools: JSON, and folded stacks.

use std::io::{self, Write};

use brainprism_runtime::observe::{Counts, Mode};

use super::{Findings, words};
use crate::json::{At, Quoted};
use brainprism_report::printable;

const EXCERPT: usize = 60;

pub fn json(findings: Findings, to: &mut dyn Write) -> io::Result<()> {
    let Findings { subject, profile, is_finished } = findings;
    let mode = if profile.mode == Mode::Exact { "exact" } else { "sample" };
    let (seconds, unit, weight) = (profile.time.as_secs_f64(), findings.unit(), profile.weight);
    let (file, dialect) = (Quoted(subject.source.name()), Quoted(subject.loaded.dialect.name()));
    write!(to, r#"{{"mode":"{mode}","seconds":{seconds:?},"{unit}s":{weight}"#)?;
    write!(to, r#","finished":{is_finished},"file":{file},"dialect":{dialect}"#)?;
    if let Some(note) = findings.shortness() {
        write!(to, r#","note":{}"#, Quoted(&note))?;
    }
    write!(to, r#","loops":["#)?;
    for (index, it) in profile.loops.iter().enumerate() {
        let [at, end] = [it.open, it.close].map(|place| At(subject.source.locate(place)));
        let [own, total] = [it.own, it.total].map(|weight| profile.share(weight));
        let comma = if index == 0 { "" } else { "," };
        write!(to, r#"{comma}{{"at":{at},"end":{end},"self":{own:?},"total":{total:?}"#)?;
        write!(to, r#","compiled_as":"{}""#, words::compiled_as(it.fate))?;
        if let Some(reason) = words::reason(it.fate) {
            write!(to, r#","reason":"{}""#, reason.name)?;
        }
        if let Some(Counts { entries, iterations }) = it.counts {
            write!(to, r#","entries":{entries},"iterations":{iterations}"#)?;
        }
        write!(to, r#","excerpt":{}}}"#, Quoted(&findings.excerpt(it, EXCERPT)))?;
    }
    write!(to, r#"],"functions":["#)?;
    for (index, it) in profile.functions.iter().enumerate() {
        let (at, name) = (At(subject.source.locate(it.head)), Quoted(&it.name));
        let [own, total] = [it.own, it.total].map(|weight| profile.share(weight));
        let comma = if index == 0 { "" } else { "," };
        write!(to, r#"{comma}{{"at":{at},"name":{name},"self":{own:?},"total":{total:?}}}"#)?;
    }
    writeln!(to, "]}}")
}

/// One stack a line: frames with semicolons between, a space, and the weight.
pub fn folded(Findings { subject, profile, .. }: Findings, to: &mut dyn Write) -> io::Result<()> {
    let escaped = |name: &str| name.replace(';', r"\u{3b}");
    let root = escaped(&printable(subject.source.name()));
    for (stack, weight) in profile.stacks() {
        write!(to, "{root}")?;
        for frame in stack {
            write!(to, ";{}", escaped(&words::frame(frame, subject)))?;
        }
        writeln!(to, " {weight}")?;
    }
    Ok(())
}
