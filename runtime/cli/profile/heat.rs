//! How hot each place is, and the colour of that.

use std::collections::BTreeMap;

use brainprism_runtime::observe::Profile;

/// From cold to hot. Each is brighter than the last, so the order shows without colour vision.
const RAMP: [[u8; 3]; 5] =
    [[52, 38, 112], [140, 41, 129], [222, 73, 84], [251, 150, 44], [255, 238, 140]];

/// The colour of a warmth from 0 to 1.
pub fn colour(warmth: f64) -> [u8; 3] {
    let position = warmth.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (position as usize).min(RAMP.len() - 2);
    mix(RAMP[stop], RAMP[stop + 1], position - stop as f64)
}

/// The colour that is `share` of the way `from` one `to` another.
pub fn mix(from: [u8; 3], to: [u8; 3], share: f64) -> [u8; 3] {
    [0, 1, 2].map(|it| (f64::from(from[it]) * (1.0 - share) + f64::from(to[it]) * share) as u8)
}

/// The weight of each place that has any.
pub struct Heats {
    /// By the place's `x` and `y`. In a picture, several commands may share one.
    pub weights: BTreeMap<(u32, u32), f64>,
    hottest: f64,
}

impl Heats {
    pub fn of(profile: &Profile) -> Self {
        let mut weights = BTreeMap::<_, f64>::new();
        for heat in profile.heat().filter(|heat| heat.weight > 0.0) {
            let place = heat.command.place;
            *weights.entry((place.x, place.y)).or_default() += heat.weight;
        }
        Self { hottest: weights.values().copied().fold(0.0, f64::max), weights }
    }

    /// A weight's warmth, from 0 to 1. Weights differ by many powers of ten, so it is a root.
    pub fn warmth(&self, weight: f64) -> f64 {
        (weight / self.hottest).cbrt()
    }
}
