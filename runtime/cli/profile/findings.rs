//! A profile and its program, and what every format says of them.

use brainprism_runtime::observe::{Mode, Profile};

use crate::load::Subject;
use crate::looks::counted;

/// With fewer samples than this, shares are mostly chance.
const ENOUGH_SAMPLES: u64 = 30;

/// All that a report is made from.
#[derive(Clone, Copy)]
pub struct Findings<'a> {
    pub subject: &'a Subject,
    pub profile: &'a Profile,
    pub is_finished: bool,
}

impl Findings<'_> {
    /// What to say of a run that was too short to sample.
    pub fn shortness(self) -> Option<String> {
        let Profile { mode, weight, .. } = *self.profile;
        (mode == Mode::Sample && weight < ENOUGH_SAMPLES).then(|| {
            let samples = counted(weight, "sample");
            format!("the run was too short to sample ({samples}); --exact counts every step")
        })
    }

    /// The run in a few words, as in `1,200 samples in 1.31 s`.
    pub fn summary(self) -> String {
        let Profile { weight, time, .. } = *self.profile;
        let time = match time.as_secs_f64() {
            seconds @ 1.0.. => format!("{seconds:.2} s"),
            seconds => format!("{:.1} ms", seconds * 1000.0),
        };
        let ending = if self.is_finished { "" } else { ", until it was stopped" };
        format!("{} in {time}{ending}", counted(weight, self.unit()))
    }

    pub fn unit(self) -> &'static str {
        if self.profile.mode == Mode::Exact { "step" } else { "sample" }
    }

    pub fn percent(self, weight: u64) -> String {
        format!("{:.1}%", 100.0 * self.profile.share(weight))
    }
}
