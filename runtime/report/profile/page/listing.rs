//! The program's text, with each loop in the colour of its own weight. Of a large one, only what is
//! around the listed loops.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use brainprism_runtime::Location;
use brainprism_runtime::abi::Place;
use brainprism_runtime::observe::Owner;

use super::{Escaped, MOST_LOOPS, Page};
use crate::looks::grouped;

/// The most bytes of markup.
const BUDGET: usize = 3 << 20;
/// The most of it after each place of interest, if not all can be shown; and the bytes of text before.
const REACH: usize = 2400;
const LEAD: usize = 160;
/// So many of one character in a row, line ends apart, are shown as one with their count.
const LONG_RUN: usize = 100;
/// How many bytes of the text are looked at in one go.
const CHUNK: usize = 1 << 10;

impl Page<'_> {
    pub(super) fn listing(&self, to: &mut dyn Write) -> io::Result<()> {
        let (profile, coloured) = (self.findings.profile, self.coloured());
        let end = |place: Place| place.x as usize + place.y as usize;
        let loops = self
            .listed
            .iter()
            .map(|&at| (format!("l{at}"), profile.loops[at].open, profile.loops[at].close));
        let functions = profile.functions.iter().take(MOST_LOOPS[0]).enumerate();
        let scopes = loops.chain(functions.map(|(at, it)| (format!("f{at}"), it.head, it.head)));
        let mut anchors = Vec::from_iter(scopes.flat_map(|(scope, open, close)| {
            [
                (open.x.min(close.x) as usize, format!("open-{scope}")),
                (end(open).max(end(close)), format!("close-{scope}")),
            ]
        }));
        anchors.sort();
        let mut listing = Listing {
            page: self,
            coloured: &coloured,
            anchors: &anchors,
            at: 0,
            html: String::new(),
        };
        if !listing.write(BUDGET) {
            listing = Listing {
                page: self,
                coloured: &coloured,
                anchors: &anchors,
                at: 0,
                html: String::new(),
            };
            listing.write_parts();
        }
        write!(to, "<pre><i data-line=1></i>{}</pre>", listing.html)
    }

    /// The stretches of the text that have a colour, in order. Comments between two commands of one
    /// owner are that owner's too.
    fn coloured(&self) -> Vec<(Range<usize>, Owner)> {
        let profile = self.findings.profile;
        let runs = || {
            profile.owners().map(|(it, count, owner)| {
                (it.x as usize..it.x as usize + it.y as usize * usize::from(count), owner)
            })
        };
        let (mut coloured, mut last) = (Vec::<(Range<usize>, Owner)>::new(), None);
        let mut add = |(bytes, owner): (Range<usize>, Option<Owner>)| {
            match (coloured.last_mut(), owner) {
                (Some((known, _)), _) if known.end > bytes.start => return,
                (Some((known, _)), Some(_)) if owner == last => known.end = bytes.end,
                (_, owner) => coloured.extend(owner.map(|owner| (bytes, owner))),
            }
            last = owner;
        };
        if profile.heat().is_sorted_by_key(|heat| heat.command.place.x) {
            runs().for_each(add);
        } else {
            let mut runs = Vec::from_iter(runs());
            runs.sort_by_key(|run| run.0.start);
            runs.into_iter().for_each(&mut add);
        }
        coloured
    }
}

struct Listing<'a> {
    page: &'a Page<'a>,
    /// Those that have not been passed yet.
    coloured: &'a [(Range<usize>, Owner)],
    anchors: &'a [(usize, String)],
    /// How many bytes of the text have been dealt with.
    at: usize,
    html: String,
}

impl Listing<'_> {
    fn length(&self) -> usize {
        self.page.findings.subject.source.text_len().unwrap_or(0)
    }

    /// Writes what is around each anchor.
    fn write_parts(&mut self) {
        while let Some(&(anchor, _)) = self.anchors.first() {
            self.skip_to(anchor.saturating_sub(LEAD));
            while self.at < anchor && !self.write(1) {}
            self.write(REACH);
        }
        self.skip_to(self.length());
    }

    fn skip_to(&mut self, offset: usize) {
        if offset > self.at {
            let (subject, gap) = (self.page.findings.subject, grouped((offset - self.at) as u64));
            let resumed = subject.locate(Place { x: offset as u32, ..Place::default() });
            let _ = write!(self.html, "<em>{gap} bytes are left out, up to {resumed}</em>");
            self.at = offset;
        }
    }

    /// Writes about so many more bytes of markup, and says whether that came to the end of the text.
    fn write(&mut self, bytes: usize) -> bool {
        let limit = self.html.len() + bytes;
        loop {
            while let Some(((_, id), rest)) =
                self.anchors.split_first().filter(|it| it.0.0 <= self.at)
            {
                let _ = write!(self.html, "<a id={id}></a>");
                self.anchors = rest;
            }
            if self.at >= self.length() {
                self.anchors = &[];
                return true;
            }
            if self.html.len() >= limit {
                return false;
            }
            self.coloured =
                &self.coloured[self.coloured.partition_point(|it| it.0.end <= self.at)..];
            let (end, owner) = match self.coloured.first() {
                Some((bytes, owner)) if bytes.start <= self.at => (bytes.end, Some(*owner)),
                next => (next.map_or(usize::MAX, |it| it.0.start), None),
            };
            owner.into_iter().for_each(|owner| self.open_span(owner));
            let end =
                end.min(self.anchors.first().map_or(usize::MAX, |it| it.0)).min(self.length());
            while self.at < end && self.html.len() < limit + CHUNK {
                self.write_chunk(end);
            }
            self.html += if owner.is_some() { "</span>" } else { "" };
        }
    }

    fn open_span(&mut self, owner: Owner) {
        let (page, profile) = (self.page, self.page.findings.profile);
        let _ = match owner {
            Owner::Loop(at) => write!(
                self.html,
                "<span class=h{} data-scope=l{at}>",
                page.shade(profile.loops[at].own)
            ),
            Owner::Function(at) => {
                write!(
                    self.html,
                    "<span class=h{} data-scope=f{at}>",
                    page.shade(profile.functions[at].own)
                )
            }
            Owner::Top => write!(self.html, "<span class=h0>"),
        };
    }

    /// Writes the text that is next, and the number of each line that starts in it.
    fn write_lines(&mut self, text: &str) -> std::fmt::Result {
        let (source, mut end) = (&self.page.findings.subject.source, self.at);
        for line in text.split_inclusive('\n') {
            write!(self.html, "{}", Escaped(line))?;
            end += line.len();
            if line.ends_with('\n')
                && end < self.length()
                && let Location::Text { line, .. } =
                    source.locate(Place { x: end as u32, ..Place::default() })
            {
                write!(self.html, "<i data-line={line}></i>")?;
            }
        }
        Ok(())
    }

    /// Writes some of the text before `end`, and all of any long run that starts in that.
    fn write_chunk(&mut self, end: usize) {
        let source = &self.page.findings.subject.source;
        let chunk = source.text_in(self.at..end.min(self.at + CHUNK)).unwrap_or_default();
        let mut rest = &chunk[..];
        self.at += usize::from(rest.is_empty());
        while let Some(first) = rest.chars().next() {
            let (mut bytes, mut count) = run_of(first, rest);
            let is_open = bytes == rest.len() && self.at + bytes < end;
            if is_open && rest.len() < chunk.len() {
                return;
            }
            let shown = &rest[..bytes];
            rest = &rest[bytes..];
            while is_open && self.at + bytes < end {
                let more = source
                    .text_in(self.at + bytes..end.min(self.at + 2 * bytes))
                    .unwrap_or_default();
                let run = run_of(first, &more);
                (bytes, count) = (bytes + run.0, count + run.1);
                if run.0 < more.len() || more.is_empty() {
                    break;
                }
            }
            let _ = match count >= LONG_RUN || bytes > shown.len() {
                true => write!(self.html, "<u>{}×{count}</u>", Escaped(&shown[..first.len_utf8()])),
                false => self.write_lines(shown),
            };
            self.at += bytes;
        }
    }
}

/// The bytes at the start of a text that are one character or line ends, and how many are the former.
fn run_of(character: char, text: &str) -> (usize, usize) {
    let run = text.len() - text.trim_start_matches([character, '\n', '\r']).len();
    (run, text[..run].chars().filter(|&it| it == character).count())
}
