//! The colours of heat.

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

/// Weights differ by many powers of ten, so warmth is a root of them.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The share of the whole that has the hottest colour.
    pub hottest: f64,
}

impl Scale {
    /// A share's warmth, from 0 to 1.
    pub fn warmth(self, share: f64) -> f64 {
        if share > 0.0 { (share / self.hottest).cbrt() } else { 0.0 }
    }

    /// The labels of a legend, at even steps from cold to hot.
    pub fn labels(self) -> [String; 3] {
        [0.0, 0.5_f64, 1.0].map(|warmth| match 100.0 * self.hottest * warmth.powi(3) {
            percent @ (0.0 | 10.0..) => format!("{percent:.0}%"),
            percent => format!("{percent:.*}%", decimals(percent)),
        })
    }
}

/// How many show two digits of a number. A logarithm would have every run load `libm`.
fn decimals(number: f64) -> usize {
    std::iter::successors(Some(number), |it| Some(it * 10.0)).take_while(|&it| it < 10.0).count()
}
