//! Finds out whether a dialect packs its commands into the bits of a picture, as PocketFuck does.
//!
//! The page can then read and write such a picture by commands, even while it is no program. No
//! dialect declares this, so each way of packing is tried on a picture that counts 0, 1, 2 and so on.

use brainprism_runtime::Source;
use serde::Serialize;

use crate::document::Draft;
use crate::state::Studio;

/// Commands follow each other in reading order, high bit first, whatever pixel they fall in.
#[derive(Serialize)]
pub struct Packing {
    /// How many of red, green, blue and alpha hold bits.
    channels: usize,
    /// How many bits make a command.
    bits: usize,
    /// The command for each value of those bits.
    words: Vec<String>,
}

impl Packing {
    pub fn of(draft: &Draft, studio: &Studio) -> Option<Self> {
        let mut ways = [3, 4].into_iter().flat_map(|channels| [2, 3, 4].map(|it| (channels, it)));
        ways.find_map(|(channels, bits)| {
            let (values, names) = (1 << bits, read_counting(draft, studio, channels, bits)?);
            let words = names.get(..values)?.to_vec();
            let is_whole = names.len() == 16 * channels;
            let repeats = names.chunks(values).all(|round| round == words);
            let differ = (1..values).all(|at| !words[..at].contains(&words[at]));
            (is_whole && repeats && differ).then_some(Self { channels, bits, words })
        })
    }
}

/// The commands that the dialect sees in two rows of pixels, which count in this way of packing.
fn read_counting(
    draft: &Draft,
    studio: &Studio,
    channels: usize,
    bits: usize,
) -> Option<Vec<String>> {
    let bit = |at: usize| ((at / bits) >> (bits - 1 - at % bits)) as u8 & 1;
    let byte = |at: usize| (8 * at..8 * at + 8).fold(0, |byte, at| byte << 1 | bit(at));
    let pixels = (0..2 * bits).flat_map(|pixel| {
        (0..4).map(move |it| if it < channels { byte(pixel * channels + it) } else { u8::MAX })
    });
    let reading = (&draft.dialect, &draft.options);
    let source = Source::drawn("probe", (bits as u32, 2), pixels.collect(), reading)?;
    let program = studio.registry.load(&source, &draft.options).ok()?.program;
    Some(brainprism_runtime::observe::commands(&program).map(|it| it.name.into()).collect())
}
