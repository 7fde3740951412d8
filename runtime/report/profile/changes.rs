//! What has got faster or slower since an earlier profile. Rows are matched by name, and never by place.

use std::collections::BTreeMap;
use std::time::Duration;

use brainprism_runtime::observe::Mode;
use serde::Serialize;

use super::excerpt::EXCERPT;
use super::{By, Earlier, Findings};
use crate::looks::{duration, grouped};

/// The steps of a row in each run, or its seconds.
#[derive(Serialize)]
pub(super) struct Change {
    pub name: String,
    pub before: f64,
    pub after: f64,
}

impl Findings<'_> {
    /// The whole run, and then the rows that have changed by more than chance; greatest change first.
    pub(super) fn changes(self, earlier: &Earlier) -> Vec<Change> {
        let (profile, by) = (self.profile, self.by.unwrap_or(By::Loop));
        let is_exact = profile.mode == Mode::Exact;
        let whole =
            if is_exact { profile.weight as f64 } else { profile.accounts.running.as_secs_f64() };
        let (old, new): (_, Vec<_>) = match by {
            By::Loop | By::Text => {
                let loops = profile.loops.iter().filter(|it| it.own > 0);
                (
                    &earlier.loops,
                    loops.map(|it| (self.excerpt(it, EXCERPT), profile.share(it.own))).collect(),
                )
            }
            By::Section | By::Source => (
                &earlier.groups,
                self.groups(by)
                    .into_iter()
                    .map(|it| (it.name.clone(), self.share_of(&it)))
                    .collect(),
            ),
        };
        let mut rows = BTreeMap::<String, [f64; 2]>::new();
        old.iter()
            .for_each(|it| rows.entry(it.name.clone()).or_default()[0] += it.own * earlier.whole());
        new.into_iter().for_each(|(name, share)| rows.entry(name).or_default()[1] += share * whole);

        // The variance of a count of samples is that count.
        let each = [
            earlier.whole() / earlier.samples.unwrap_or(1.0).max(1.0),
            whole / profile.weight.max(1) as f64,
        ];
        let is_real = |[before, after]: [f64; 2]| match is_exact {
            true => before != after,
            false => (after - before).powi(2) > 9.0 * (before * each[0] + after * each[1]),
        };
        let rows = rows
            .into_iter()
            .map(|(name, it)| (name, if is_exact { it.map(f64::round) } else { it }));
        let changes = rows.filter(|it| is_real(it.1)).map(|(name, [before, after])| Change {
            name,
            before,
            after,
        });
        let mut changes = Vec::from_iter(changes);
        changes.sort_by(|one, other| {
            (other.after - other.before).abs().total_cmp(&(one.after - one.before).abs())
        });
        changes.insert(
            0,
            Change { name: "(the whole run)".into(), before: earlier.whole(), after: whole },
        );
        changes
    }

    /// A change in words: by how much, from what, and to what.
    pub(super) fn change_in_words(self, &Change { before, after, .. }: &Change) -> [String; 3] {
        let amount = |it: f64| match self.profile.mode {
            Mode::Exact => grouped(it as u64),
            Mode::Sample => duration(Duration::try_from_secs_f64(it).unwrap_or_default()),
        };
        let change = match [before, after] {
            [0.0, _] => "new".into(),
            [_, 0.0] => "gone".into(),
            _ => format!("{:+.1}%", 100.0 * (after - before) / before),
        };
        [change, amount(before), amount(after)]
    }
}
