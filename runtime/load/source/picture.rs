//! A decoded picture, and the marker by which one names its dialect.

use crate::abi;

/// Pixels in reading order.
#[derive(Clone)]
pub struct Picture {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
    /// A sum of the constants on [`abi::Source`].
    pub(crate) flags: u32,
}

impl Picture {
    pub(crate) const MOST_PIXELS: u64 = 100_000_000;

    pub(crate) fn new(width: u32, height: u32, pixels: Vec<u8>, flags: u32) -> Self {
        assert_eq!(pixels.len(), width as usize * height as usize * 4);
        Self { width, height, pixels, flags }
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

/// What a converted picture says of itself.
#[derive(Clone, Debug)]
pub(crate) struct Marker {
    pub(crate) dialect: String,
    /// The options that reading the picture needs.
    pub(crate) options: Vec<(String, String)>,
}
