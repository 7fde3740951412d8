//! Where the parts of a compiler's output came from: its sections, and the lines of its source.

use std::collections::HashMap;
use std::ops::Range;

use brainprism_runtime::abi::Place;
use oxc_sourcemap::SourceMap;
pub use regex_lite::Regex;
use serde_json::Value;

use crate::printable;

/// The most characters of a section's name.
const LONGEST_NAME: usize = 200;

/// What is known of where a program's commands came from.
#[derive(Default)]
pub struct Origins {
    /// By `--sections`.
    pub sections: Option<Spans>,
    /// By a source map. Their names are as `main.c:12`.
    pub lines: Option<Spans>,
}

/// Stretches of a text, each of which lasts to the next, and may have a name.
#[derive(Default)]
pub struct Spans {
    /// In order: the offset of each, and the number of its name.
    starts: Vec<(usize, Option<usize>)>,
    names: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Origins {
    /// The names of the section and of the source line that a place is in.
    pub fn names(&self, place: Place) -> [Option<&str>; 2] {
        [&self.sections, &self.lines].map(|spans| spans.as_ref()?.name_at(place.x as usize))
    }

    /// As in `in block_3, from main.c:12`, if either is known.
    pub fn describe(&self, place: Place) -> Option<String> {
        let parts = ["in", "from"].into_iter().zip(self.names(place));
        let parts = Vec::from_iter(
            parts.filter_map(|(word, name)| Some(format!("{word} {}", printable(name?)))),
        );
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

impl Spans {
    /// Each line that matches begins one, which is named by the first group, or else by the match.
    pub fn of_sections(text: &str, pattern: &Regex) -> Self {
        let mut this = Self::default();
        for (offset, line) in lines(text) {
            if let Some(groups) = pattern.captures(line) {
                let name = groups.get(1).map_or(&groups[0], |it| it.as_str()).trim();
                this.push(offset, Some(name.chars().take(LONGEST_NAME).collect()));
            }
        }
        this
    }

    /// The lines that a source map leads to. The error says why the map cannot be read.
    pub fn of_map(text: &str, json: &str) -> Result<Self, String> {
        let map = serde_json::from_str(json.trim_start_matches('\u{FEFF}'))
            .map_err(|it| it.to_string())?;
        let mut mappings = Vec::new();
        read_map(&map, [0, 0], &mut mappings)?;
        mappings.sort_by_key(|it| it.0);
        let (mut this, mut mappings) = (Self::default(), mappings.into_iter().peekable());
        for (number, (offset, line)) in (0..).zip(lines(text)) {
            // Columns are counted in UTF-16.
            let (mut rest, mut column) = (line.chars(), 0);
            while let Some(([_, goal], name)) = mappings.next_if(|it| it.0[0] == number) {
                while column < goal
                    && let Some(character) = rest.next()
                {
                    column += character.len_utf16() as u64;
                }
                let start = offset + line.len() - rest.as_str().len();
                let last = this.starts.last().map(|it| it.1.map(|number| &this.names[number]));
                if last != Some(name.as_ref()) {
                    this.push(start, name);
                }
            }
        }
        match mappings.next() {
            Some(([line, _], _)) => {
                Err(format!("it is for another text, which has a line {}", line + 1))
            }
            None => Ok(this),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// The stretches that have a name; or else those whose name ends in it after a slash, as a path does.
    pub fn named(&self, name: &str) -> Vec<Range<usize>> {
        let (exact, ending) = (self.numbers.get(name), format!("/{name}"));
        let fits = |it: usize| {
            exact.map_or_else(|| self.names[it].ends_with(&ending), |&exact| it == exact)
        };
        let found = (0..self.starts.len()).filter(|&at| self.starts[at].1.is_some_and(fits));
        found.map(|at| self.starts[at].0..self.end(at + 1)).collect()
    }

    /// Each name, and how many stretches have it.
    pub(crate) fn counts(&self) -> Vec<(&str, usize)> {
        let mut counts = Vec::from_iter(self.names.iter().map(|name| (name.as_str(), 0)));
        self.starts.iter().filter_map(|it| it.1).for_each(|number| counts[number].1 += 1);
        counts
    }

    /// The number of the name at an offset, and where that stretch ends.
    pub(crate) fn at(&self, offset: usize) -> (Option<usize>, usize) {
        let passed = self.starts.partition_point(|it| it.0 <= offset);
        (self.starts[..passed].last().and_then(|it| it.1), self.end(passed))
    }

    fn name_at(&self, offset: usize) -> Option<&str> {
        self.at(offset).0.map(|number| self.names[number].as_str())
    }

    fn end(&self, next: usize) -> usize {
        self.starts.get(next).map_or(usize::MAX, |it| it.0)
    }

    fn push(&mut self, offset: usize, name: Option<String>) {
        let number = name.map(|name| {
            *self.numbers.entry(name).or_insert_with_key(|name| {
                self.names.push(name.clone());
                self.names.len() - 1
            })
        });
        self.starts.push((offset, number));
    }
}

/// A line and a column of the program, counted from 0, and the line that it came from.
type Mapping = ([u64; 2], Option<String>);

/// Adds the mappings of a map, or of an index of maps, that starts at a line and column.
fn read_map(
    map: &Value,
    [line, column]: [u64; 2],
    mappings: &mut Vec<Mapping>,
) -> Result<(), String> {
    let moved = |down: u64, across: u64| {
        [line.saturating_add(down), across.saturating_add(if down == 0 { column } else { 0 })]
    };
    if let Some(sections) = map["sections"].as_array() {
        return sections.iter().try_for_each(|it| {
            let [down, across] =
                ["line", "column"].map(|key| it["offset"][key].as_u64().unwrap_or(0));
            read_map(&it["map"], moved(down, across), mappings)
        });
    }
    let json = map.to_string();
    let map = SourceMap::from_json_string(&json).map_err(|it| it.to_string())?;
    mappings.extend(map.get_tokens().map(|token| {
        let file = token.get_source_id().and_then(|id| map.get_source(id));
        let name = file.map(|file| format!("{file}:{}", u64::from(token.get_src_line()) + 1));
        (moved(token.get_dst_line().into(), token.get_dst_col().into()), name)
    }));
    Ok(())
}

/// Each line of a text, with its offset. There is one after the last line end too.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines =
        text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    lines.map(|line| (line.as_ptr().addr() - text.as_ptr().addr(), line))
}
