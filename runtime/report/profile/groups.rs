//! A profile by rows other than loops: by their texts, by sections, or by the lines of a source.

use brainprism_runtime::abi::Place;
use brainprism_runtime::observe::Heat;

use super::{By, Findings};
use crate::origins::Spans;

/// No loop stands out if the hottest has less than this share.
const NOTABLE_SHARE: f64 = 0.05;
/// The columns of a loop's commands that name its text.
const NAME_COLUMNS: usize = 200;

pub(super) struct Group {
    pub name: String,
    pub own: f64,
    /// How many loops, or stretches of the text, it joins.
    pub count: usize,
    /// Its hottest loop or command.
    pub place: Place,
    /// That loop's index.
    pub hottest_loop: Option<usize>,
}

impl Group {
    pub fn weight(&self) -> u64 {
        self.own.round() as u64
    }
}

impl Findings<'_> {
    /// The groups that have any weight, hottest first. There are none by loop.
    pub(super) fn groups(self, by: By) -> Vec<Group> {
        let mut groups = match by {
            By::Loop => Vec::new(),
            By::Text => self.texts(),
            By::Section => {
                self.origins.sections.iter().flat_map(|it| self.spans(it, "(no section)")).collect()
            }
            By::Source => {
                self.origins.lines.iter().flat_map(|it| self.spans(it, "(not mapped)")).collect()
            }
        };
        groups.sort_by(|one, other| other.own.total_cmp(&one.own));
        groups
    }

    /// The groups by text, if no loop stands out and one of those does.
    pub(super) fn telling_texts(self) -> Option<Vec<Group>> {
        let hottest =
            self.profile.loops.first().filter(|it| self.profile.share(it.own) < NOTABLE_SHARE)?;
        Some(self.groups(By::Text))
            .filter(|all| all.first().is_some_and(|it| it.weight() >= 2 * hottest.own))
    }

    /// The share of the whole, from 0 to 1.
    pub(super) fn share_of(self, group: &Group) -> f64 {
        group.own / self.profile.weight.max(1) as f64
    }

    fn texts(self) -> Vec<Group> {
        let groups = self.profile.alike().into_iter().filter(|it| it.own > 0).map(|it| {
            let hottest = &self.profile.loops[it.loops[0]];
            let name = self.excerpt(hottest, NAME_COLUMNS);
            Group {
                name,
                own: it.own as f64,
                count: it.count,
                place: hottest.open,
                hottest_loop: Some(it.loops[0]),
            }
        });
        groups.collect()
    }

    fn spans(self, spans: &Spans, nameless: &str) -> Vec<Group> {
        let mut names = spans.counts();
        names.push((nameless, 1));
        // For each name: its weight, and its hottest command with the weight of that.
        let mut sums = vec![(0.0, 0.0, Place::default()); names.len()];
        for Heat { command, count, weight } in self.profile.heat().filter(|it| it.weight > 0.0) {
            let (mut place, mut left) = (command.place, usize::from(count));
            while left > 0 {
                let (number, end) = spans.at(place.x as usize);
                let within = match place.y as usize {
                    0 => left,
                    length => (end - place.x as usize).div_ceil(length).min(left),
                };
                let (own, most, hottest) = &mut sums[number.unwrap_or(names.len() - 1)];
                *own += weight * within as f64;
                if weight > *most {
                    (*most, *hottest) = (weight, place);
                }
                (place, left) = (place.advanced(within as u32), left - within);
            }
        }
        let all = names.into_iter().zip(sums).filter(|it| it.1.0 > 0.0);
        all.map(|((name, count), (own, _, place))| Group {
            name: name.into(),
            own,
            count,
            place,
            hottest_loop: None,
        })
        .collect()
    }
}
