//! A decoded picture.

use crate::abi;

/// Pixels in reading order.
#[derive(Clone)]
pub struct Picture {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
    /// A sum of the constants on [`abi::Source`].
    pub(crate) flags: u32,
    /// How a viewer turns and mirrors it, as EXIF numbers the ways: 1 for not at all, up to 8.
    pub(crate) orientation: u8,
    /// The ICC profile that a viewer shows it by.
    pub(crate) profile: Option<Vec<u8>>,
}

impl Picture {
    pub(crate) const MOST_PIXELS: u64 = 100_000_000;

    pub(crate) fn new(width: u32, height: u32, pixels: Vec<u8>, flags: u32) -> Self {
        assert_eq!(pixels.len(), width as usize * height as usize * 4);
        Self { width, height, pixels, flags, orientation: 1, profile: None }
    }

    /// The picture as a viewer shows it, unless that is as it is stored.
    pub(crate) fn upright(&self) -> Option<Self> {
        let (is_transposed, from_right, from_bottom) = match self.orientation {
            it @ 2..=8 => (it > 4, matches!(it, 2 | 3 | 7 | 8), matches!(it, 3 | 4 | 6 | 7)),
            _ => return None,
        };
        let [width, height] =
            if is_transposed { [self.height, self.width] } else { [self.width, self.height] };
        let stored = |x, y| {
            let [x, y] = if is_transposed { [y, x] } else { [x, y] };
            let x = if from_right { self.width - 1 - x } else { x };
            let y = if from_bottom { self.height - 1 - y } else { y };
            self.pixels.as_chunks::<4>().0[(y * self.width + x) as usize]
        };
        let pixels = (0..height).flat_map(|y| (0..width).flat_map(move |x| stored(x, y)));
        Some(Self::new(width, height, pixels.collect(), self.flags))
    }

    #[cfg(feature = "pictures")]
    pub(crate) fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.pixels.as_chunks_mut().0
    }

    /// Pixels in a row.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The pixels, four bytes each: red, green, blue, alpha.
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// Whether the picture has an alpha channel. Without one, every alpha is 255.
    pub fn has_alpha(&self) -> bool {
        self.flags & abi::Source::HAS_ALPHA != 0
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Picture({}×{})", self.width, self.height)
    }
}
