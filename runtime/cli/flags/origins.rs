//! The flags that say where the parts of a program came from.

use std::path::{Path, PathBuf};

use brainprism_os as os;
use brainprism_report::Subject;
use brainprism_report::origins::{Origins, Regex, Spans};

use crate::Context;
use crate::output::failure::{Failure, Result, Status};

#[derive(clap::Args)]
#[group(skip)]
pub struct OriginArguments {
    /// A line that matches begins a section, which the first group names, or else the match
    #[arg(long, value_name = "REGEX", value_parser = Regex::new, allow_hyphen_values = true)]
    sections: Option<Regex>,

    /// A source map from the program to what it was compiled from [default: FILE.map, if there is one]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

impl OriginArguments {
    /// Whether the pattern of `--sections` has this sign in it.
    pub fn sections_go_by(&self, sign: char) -> bool {
        self.sections.as_ref().is_some_and(|it| it.as_str().contains(sign))
    }

    pub fn read(&self, subject: &Subject, context: &Context) -> Result<Origins> {
        if self.sections.is_none() && self.map.is_none() {
            return Ok(beside(subject, context));
        }
        let Some(text) = subject.source.text() else {
            let text = "--sections and --map go by lines, and a picture has none";
            return Err(Failure::new(Status::Usage, text));
        };
        let sections = self.sections.as_ref().map(|pattern| Spans::of_sections(text, pattern));
        if sections.as_ref().is_some_and(Spans::is_empty) {
            return Err(Failure::new(Status::Usage, "--sections matches no line of the program"));
        }
        let lines = match &self.map {
            Some(path) => {
                Some(read_map(text, path).map_err(|it| Failure::new(Status::Failed, it))?)
            }
            None => beside(subject, context).lines,
        };
        Ok(Origins { sections, lines })
    }
}

/// The map that is looked for beside a program.
pub fn usual_map(program: &Path) -> PathBuf {
    let mut path = program.as_os_str().to_owned();
    path.push(".map");
    path.into()
}

/// What the map beside a program says, if it has one that can be read.
pub fn beside(subject: &Subject, context: &Context) -> Origins {
    let path = usual_map(subject.source.name().as_ref());
    let read = |text| read_map(text, &path).map_err(|why| context.reporter.warn(why)).ok();
    Origins {
        sections: None,
        lines: path.is_file().then(|| subject.source.text()).flatten().and_then(read),
    }
}

fn read_map(text: &str, path: &Path) -> std::result::Result<Spans, String> {
    let json = std::fs::read_to_string(path).map_err(|error| os::describe(&error));
    let spans = json.and_then(|json| Spans::of_map(text, &json));
    spans.map_err(|why| format!("cannot read the source map {}: {why}", path.display()))
}
