//! The reports for tools: JSON, and folded stacks.

use std::io::{self, Write};

use crate::printable;
use brainprism_runtime::observe::{Form, Mode};
use serde::Serialize;

use super::changes::Change;
use super::excerpt::EXCERPT;
use super::{By, Findings, words};
use crate::json::{self, Array, At};

#[derive(Serialize)]
struct Report<'a, Loops, Functions> {
    mode: &'a str,
    seconds: f64,
    #[serde(flatten)]
    whole: Whole,
    finished: bool,
    file: &'a str,
    dialect: &'a str,
    load_seconds: f64,
    compile_seconds: f64,
    background_compile_seconds: f64,
    running_seconds: f64,
    input_seconds: f64,
    output_seconds: f64,
    engines: Engines,
    #[serde(skip_serializing_if = "Option::is_none")]
    advice: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    loops: Loops,
    functions: Functions,
    by: By,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<Vec<Group>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<Vec<Change>>,
}

#[derive(Serialize)]
struct Group {
    name: String,
    #[serde(rename = "self")]
    own: f64,
    count: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u64>,
    at: At,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Whole {
    Samples(u64),
    Steps(u64),
}

#[derive(Serialize)]
struct Engines {
    optimised: f64,
    baseline: f64,
    interpreted: f64,
}

#[derive(Serialize)]
struct Loop {
    at: At,
    end: At,
    #[serde(rename = "self")]
    own: f64,
    total: f64,
    #[serde(flatten)]
    form: Compiled,
    #[serde(flatten)]
    sampled: Option<Sampled>,
    #[serde(flatten)]
    counts: Option<Counts>,
    excerpt: String,
}

#[derive(Serialize)]
struct Compiled {
    compiled_as: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
}

#[derive(Serialize)]
struct Sampled {
    margin: f64,
    forms: Vec<Share>,
}

#[derive(Serialize)]
struct Share {
    #[serde(flatten)]
    form: Compiled,
    #[serde(rename = "self")]
    own: f64,
}

#[derive(Serialize)]
struct Counts {
    entries: u64,
    iterations: u64,
}

#[derive(Serialize)]
struct Function<'a> {
    at: At,
    name: &'a str,
    #[serde(rename = "self")]
    own: f64,
    total: f64,
}

/// Writes all of a profile as one JSON object.
pub fn json(findings: Findings, to: &mut dyn Write) -> io::Result<()> {
    let Findings { subject, profile, is_finished, .. } = findings;
    let (accounts, at) = (&profile.accounts, |place| subject.source.locate(place).into());
    let loops = || {
        profile.loops.iter().map(|it| Loop {
            at: at(it.open),
            end: at(it.close),
            own: profile.share(it.own),
            total: profile.share(it.total),
            form: compiled(it.form),
            sampled: (profile.mode == Mode::Sample).then(|| {
                let share = |&(form, own)| Share { form: compiled(form), own: profile.share(own) };
                let forms = it.forms.iter().map(share).collect();
                Sampled { margin: profile.margin(it.own), forms }
            }),
            counts: it.counts.map(|it| Counts { entries: it.entries, iterations: it.iterations }),
            excerpt: findings.excerpt(it, EXCERPT),
        })
    };
    let functions = || {
        profile.functions.iter().map(|it| Function {
            at: at(it.head),
            name: &it.name,
            own: profile.share(it.own),
            total: profile.share(it.total),
        })
    };
    let (mode, whole) = match profile.mode {
        Mode::Exact => ("exact", Whole::Steps(profile.weight)),
        Mode::Sample => ("sample", Whole::Samples(profile.weight)),
    };
    let ([optimised, baseline, interpreted], by) =
        (findings.engines(), findings.by.unwrap_or(By::Loop));
    let groups = findings.groups(by).into_iter().map(|it| Group {
        own: findings.share_of(&it),
        count: it.count,
        steps: (profile.mode == Mode::Exact).then(|| it.weight()),
        at: at(it.place),
        name: it.name,
    });
    let report = Report {
        mode,
        seconds: profile.time.as_secs_f64(),
        whole,
        finished: is_finished,
        file: subject.source.name(),
        dialect: subject.loaded.dialect.name(),
        load_seconds: findings.loading.as_secs_f64(),
        compile_seconds: findings.compiling().as_secs_f64(),
        background_compile_seconds: accounts.compiling_aside.as_secs_f64(),
        running_seconds: accounts.running.as_secs_f64(),
        input_seconds: accounts.input.as_secs_f64(),
        output_seconds: accounts.output.as_secs_f64(),
        engines: Engines { optimised, baseline, interpreted },
        advice: findings.advice(),
        note: findings.shortness(),
        loops: Array(loops),
        functions: Array(functions),
        by,
        groups: (by != By::Loop).then(|| groups.collect()),
        changes: findings.earlier.map(|it| findings.changes(it)),
    };
    json::write_line(&report, to)
}

fn compiled(form: Form) -> Compiled {
    let reason = words::reason(form).map(|it| it.name);
    Compiled { compiled_as: words::compiled_as(form).name, reason }
}

/// One stack a line: frames with semicolons between, a space, and the weight.
pub fn folded(findings: Findings, to: &mut dyn Write) -> io::Result<()> {
    let Findings { subject, profile, by, .. } = findings;
    let escaped = |name: &str| name.replace(';', r"\u{3b}");
    let root = escaped(&printable(subject.source.name()));
    if let Some(by) = by.filter(|&by| by != By::Loop) {
        let mut groups = findings.groups(by).into_iter().filter(|it| it.weight() > 0);
        return groups.try_for_each(|it| {
            writeln!(to, "{root};{} {}", escaped(&printable(&it.name)), it.weight())
        });
    }
    for (stack, weight) in profile.stacks() {
        write!(to, "{root}")?;
        for frame in stack {
            write!(to, ";{}", escaped(&words::frame(frame, subject)))?;
        }
        writeln!(to, " {weight}")?;
    }
    Ok(())
}
