//! What a pixel means, and which pixel to use for a meaning.

use brainprism_brainfuck::EXTENDED;
use brainprism_sdk::{BRAINFUCK, Machine, Pixel, Shape, Word};

/// What a pixel tells the walk to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The command at this index of [`EXTENDED`].
    Command(u8),
    Clockwise,
    Anticlockwise,
    Nothing,
}

use Meaning::{Anticlockwise, Clockwise, Command, Nothing};

/// Brainloller's colours, then Extended Brainloller's. The first ten are in Braincopter's order.
const COLOURS: [([u8; 3], Meaning); 19] = [
    ([255, 0, 0], Command(0)),
    ([128, 0, 0], Command(1)),
    ([0, 255, 0], Command(2)),
    ([0, 128, 0], Command(3)),
    ([0, 0, 255], Command(4)),
    ([0, 0, 128], Command(5)),
    ([255, 255, 0], Command(6)),
    ([128, 128, 0], Command(7)),
    ([0, 255, 255], Clockwise),
    ([0, 128, 128], Anticlockwise),
    ([0, 192, 64], Command(8)),
    ([192, 64, 0], Command(9)),
    ([64, 0, 192], Command(10)),
    ([64, 192, 0], Command(11)),
    ([192, 0, 64], Command(12)),
    ([0, 64, 192], Command(13)),
    ([0, 192, 0], Command(14)),
    ([192, 0, 0], Command(15)),
    ([0, 0, 192], Command(16)),
];
const PLAIN_COLOURS: usize = 10;

/// A perfect hash of the command colours, whose channels are all multiples of 64, or 255.
const fn slot([red, green, blue]: [u8; 3]) -> usize {
    const fn level(channel: u8) -> usize {
        (channel as usize + 1) / 64
    }
    25 * level(red) + 5 * level(green) + level(blue)
}

/// For each slot, the index in [`COLOURS`] of the only colour that could be there.
const BY_SLOT: [u8; 125] = {
    let (mut table, mut index) = ([0; 125], 0);
    while index < COLOURS.len() {
        table[slot(COLOURS[index].0)] = index as u8;
        index += 1;
    }
    table
};

/// A dialect's way of reading pixels. Alpha is always ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    /// Brainloller's colours, to within this much a channel.
    Plain(u8),
    /// Extended Brainloller's colours, to within this much a channel.
    Extended(u8),
    /// Braincopter's: the colour as a number, modulo 11.
    Modular,
}

impl Palette {
    pub fn machine(self) -> Machine {
        let registers = u32::from(matches!(self, Self::Extended(_)));
        Machine { shape: Shape::WALLED_LINE, registers, ..Machine::CLASSIC }
    }

    pub fn words(self) -> &'static [Word] {
        if matches!(self, Self::Extended(_)) { &EXTENDED } else { &BRAINFUCK }
    }

    pub fn tolerance(self) -> u8 {
        match self {
            Self::Plain(tolerance) | Self::Extended(tolerance) => tolerance,
            Self::Modular => 0,
        }
    }

    fn colours(self) -> &'static [([u8; 3], Meaning)] {
        if matches!(self, Self::Extended(_)) { &COLOURS } else { &COLOURS[..PLAIN_COLOURS] }
    }

    #[inline]
    pub fn meaning(self, pixel: Pixel) -> Meaning {
        let [red, green, blue, _] = pixel;
        if self == Self::Modular {
            return self.colours().get(remainder(pixel)).map_or(Nothing, |colour| colour.1);
        }
        match self.colours().get(usize::from(BY_SLOT[slot([red, green, blue])])) {
            Some(&(colour, meaning)) if colour == [red, green, blue] => meaning,
            _ if self.tolerance() == 0 => Nothing,
            _ => match self.nearest(pixel) {
                (distance, meaning) if distance <= self.tolerance() => meaning,
                _ => Nothing,
            },
        }
    }

    /// How far off the nearest command colour is in its worst channel, and what it means.
    pub fn nearest(self, pixel: Pixel) -> (u8, Meaning) {
        let measured = self.colours().iter().map(|&([red, green, blue], meaning)| {
            (distance(pixel, [red, green, blue, 0]), meaning)
        });
        measured.min_by_key(|&(distance, _)| distance).unwrap_or((u8::MAX, Nothing))
    }

    /// The pixel with `meaning` that is most like `cover`.
    pub fn paint(self, meaning: Meaning, cover: Pixel) -> Pixel {
        match self.colours().iter().find(|colour| colour.1 == meaning) {
            _ if self == Self::Modular => nudged(cover, |pixel| self.meaning(pixel) == meaning),
            Some(&([red, green, blue], _)) => [red, green, blue, u8::MAX],
            None => nudged(cover, |pixel| Self::Extended(0).meaning(pixel) == Nothing),
        }
    }
}

/// What Braincopter makes of a colour.
#[inline]
pub fn remainder(pixel: Pixel) -> usize {
    ((u32::from_be_bytes(pixel) >> 8) % 11) as usize
}

/// The difference between two colours in the channel where it is greatest.
pub fn distance(one: Pixel, other: Pixel) -> u8 {
    let apart = |channel: usize| one[channel].abs_diff(other[channel]);
    apart(0).max(apart(1)).max(apart(2))
}

/// The nearest pixel that is `wanted`. A move of 1 a channel reaches every remainder of 11, or of 2
/// where a channel can go only one way.
fn nudged(pixel: Pixel, wanted: impl Fn(Pixel) -> bool) -> Pixel {
    let within = |reach: u8| {
        let [red, green, blue, _] =
            pixel.map(|channel| channel.saturating_sub(reach)..=channel.saturating_add(reach));
        red.flat_map(|red| green.clone().map(move |green| (red, green)))
            .flat_map(|(red, green)| blue.clone().map(move |blue| [red, green, blue, pixel[3]]))
            .find(|&near| wanted(near))
    };
    (0..=10).find_map(within).expect("eleven blues in a row have every remainder")
}
