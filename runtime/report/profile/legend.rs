//! The strip under a heat map that says what its colours mean.

use font8x8::legacy::BASIC_LEGACY;

use super::heat::{self, Scale};

/// The size of a letter, before it is enlarged.
const LETTER: u32 = 8;
const INK: [u8; 3] = [232, 230, 240];

pub struct Legend {
    /// In pixels before they are enlarged, as are all positions.
    width: u32,
    enlargement: u32,
    /// Each text, with its left and top.
    texts: Vec<(String, [u32; 2])>,
}

impl Legend {
    const RAMP: std::ops::Range<u32> = 20..28;
    const HEIGHT: u32 = 46;

    /// A legend for a map of this size. It is at least as wide, and is enlarged to no more than as high.
    pub fn new(caption: String, scale: Scale, [width, height]: [u32; 2]) -> Self {
        let least = (caption.len() as u32 + 2) * LETTER;
        let enlargement = (width / least.max(360)).min(height / Self::HEIGHT).max(1);
        let width = width.div_ceil(enlargement).max(least);
        let labels = (0..).zip(scale.labels()).map(|(halves, label)| {
            let room = (width - 2 * LETTER).saturating_sub(label.len() as u32 * LETTER);
            (label, [LETTER + room * halves / 2, Self::RAMP.end + 4])
        });
        Self { width, enlargement, texts: labels.chain([(caption, [LETTER, LETTER])]).collect() }
    }

    /// The least width, and the height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        [(self.width - 1) * self.enlargement + 1, Self::HEIGHT * self.enlargement]
    }

    /// The colour of a pixel, unless it is background.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 3]> {
        let [x, y] = [x, y].map(|it| it / self.enlargement);
        if Self::RAMP.contains(&y) && (LETTER..self.width - LETTER).contains(&x) {
            return Some(heat::colour(
                f64::from(x - LETTER) / f64::from(self.width - 2 * LETTER - 1),
            ));
        }
        self.texts.iter().find_map(|(text, [left, top])| {
            let (x, y) = (x.checked_sub(*left)?, y.checked_sub(*top)?);
            let letter =
                BASIC_LEGACY.get(usize::from(*text.as_bytes().get((x / LETTER) as usize)?))?;
            (letter.get(y as usize)? >> (x % LETTER) & 1 == 1).then_some(INK)
        })
    }
}
