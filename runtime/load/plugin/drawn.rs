//! Pictures that come from an editor, and not from a file.

use crate::abi;
use crate::load::source::{Content, Marker, Picture, Source};
use crate::load::{Dialect, Options};

impl Source {
    /// A picture from four bytes for each pixel; nothing if there are not that many, or too many
    /// pixels. Written as a file, it has a marker with `dialect` and those of its options that are
    /// given.
    pub fn drawn(
        name: &str,
        (width, height): (u32, u32),
        pixels: Vec<u8>,
        (dialect, options): (&Dialect, &Options),
    ) -> Option<Self> {
        let count = u64::from(width) * u64::from(height);
        if !(1..=Picture::MOST_PIXELS).contains(&count) || pixels.len() as u64 != 4 * count {
            return None;
        }
        let picture = Picture::new(width, height, pixels, abi::Source::HAS_ALPHA);
        let given = (dialect.options().iter())
            .filter_map(|option| Some((option.name.into(), options.get(option.name)?.into())));
        let marker = Marker { dialect: dialect.name().into(), options: given.collect() };
        let mut source = Self::new(name.into(), Content::Picture(picture));
        source.marker = Some(marker);
        Some(source)
    }
}
