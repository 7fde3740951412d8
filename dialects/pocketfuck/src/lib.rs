//! PocketFuck and PocketFuck+: Brainfuck packed three bits a command into every bit of a picture.

#![forbid(unsafe_code)]

use brainprism_sdk::{
    Action, Builder, CODEL, Colour, Declaration, Dialect, Easel, Encoder, Encoding, Facing,
    Machine, Medium, Message, Output, Picture, Place, Presenter, Result, Source, Word,
};

brainprism_sdk::plugin!(PocketFuck<RGB>, PocketFuck<RGBA>);

/// The commands, in the order of their three bits.
const WORDS: [Word; 8] = [
    ("+", Action::INCREMENT),
    ("-", Action::DECREMENT),
    (">", Action::RIGHT),
    ("<", Action::LEFT),
    (",", Action::READ),
    (".", Action::WRITE),
    ("[", Action::LOOP),
    ("]", Action::END),
];

/// A palette of pixels that each do one thing, filled up with commands that cancel out.
const PHRASES: [(&str, &str); 10] = [
    ("++++++++", "add 8"),
    ("--------", "subtract 8"),
    ("++><><><", "add 2"),
    ("--><><><", "subtract 2"),
    (">+><><><", "move right, add 1"),
    ("<-><><><", "move left, subtract 1"),
    ("[-]+><><", "set to 1"),
    (".+><><><", "print, add 1"),
    (",.><><><", "read and print"),
    ("[.,]><><", "echo the input"),
];

const RGB: usize = 3;
const RGBA: usize = 4;

/// The dialect that takes bits from the first `CHANNELS` of each pixel.
struct PocketFuck<const CHANNELS: usize>;

impl<const CHANNELS: usize> Dialect for PocketFuck<CHANNELS> {
    const NAME: &'static str = if CHANNELS == RGB { "pocketfuck" } else { "pocketfuck+" };
    const SUMMARY: &'static str = match CHANNELS {
        RGB => "Brainfuck packed into a picture's red, green and blue, three bits a command",
        _ => "PocketFuck that uses the alpha channel too",
    };
    const MEDIUM: Medium = Medium::PICTURE;
    const OPTIONS: &'static [Declaration] = &[CODEL.declare()];
    const ENCODER: Option<Encoder> = Some(Self::encode);
    const PRESENTER: Option<Presenter> = Some(|_, easel| Self::palette(easel));

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        Self::check_exact(&source.picture)?;
        let cells = source.picture.in_cells(CODEL.get(source.host).unwrap_or(1));
        program.cells(cells.width(), cells.height());
        program.bracket_help(format!(
            "every bit counts, so check that this is {} and was not resized or recoloured",
            Self::NAME
        ));
        // Bits wait at the low end of `bits`. A command belongs to the pixel that holds its first.
        let (mut bits, mut waiting, mut place) = (0_u64, 0, Place::default());
        for (y, row) in (0..).zip(cells.rows()) {
            for (x, pixel) in (0..).zip(row) {
                let here = Place { x, y, facing: Facing::EAST };
                if waiting == 0 {
                    place = here;
                }
                bits = pixel[..CHANNELS].iter().fold(bits, |bits, &it| bits << 8 | u64::from(it));
                waiting += 8 * CHANNELS;
                while waiting >= 3 {
                    waiting -= 3;
                    let (name, action) = WORDS[(bits >> waiting & 7) as usize];
                    program.push(name, action, place);
                    place = here;
                }
            }
        }
        Ok(())
    }
}

impl<const CHANNELS: usize> PocketFuck<CHANNELS> {
    /// With three channels a pixel is eight whole commands. With four, commands straddle pixels,
    /// and only the padding means the same everywhere.
    fn palette(easel: &Easel) {
        if CHANNELS == RGBA {
            return easel.colour("", "padding", Colour([0; 4]));
        }
        for (label, help) in PHRASES {
            let number = |command| WORDS.iter().position(|word| word.0.starts_with(command));
            let bytes = pack(&Vec::from_iter(label.chars().flat_map(number).map(|it| it as u16)));
            easel.colour(label, help, Colour::rgb([bytes[0], bytes[1], bytes[2]]));
        }
        easel.colour("", "padding", Colour::rgb([0; 3]));
    }

    fn check_exact(picture: &Picture) -> Result<()> {
        let original = "use the original picture, in a lossless format of 8 bits a channel";
        let (problem, help) = if picture.is_lossy() {
            ("this picture's format is lossy", original)
        } else if picture.is_deep() {
            ("this picture has more than 8 bits a channel", original)
        } else if CHANNELS == RGBA && !picture.has_alpha() {
            ("this picture has no alpha channel", "try --dialect pocketfuck, which needs none")
        } else {
            return Ok(());
        };
        Err(Message::new(format!("every bit counts in {}, but {problem}", Self::NAME)).help(help))
    }

    /// Zero bits fill the picture. They are `+` after the last command, which nothing can observe.
    fn encode(encoding: &Encoding) -> Result<Output> {
        encoding.refuse_cover()?;
        let commands = encoding.spell(Machine::CLASSIC, &WORDS)?;
        let bytes = pack(&commands);
        let count = bytes.len().div_ceil(CHANNELS).max(1) as u64;
        let width = encoding.width.map_or_else(|| squarest_width(count), u64::from);
        let mut bytes = bytes.into_iter();
        let cells = Picture::paint(width, count.div_ceil(width), |_, _| {
            let mut pixel = [u8::MAX; 4];
            pixel[..CHANNELS].fill_with(|| bytes.next().unwrap_or(0));
            pixel
        })?;
        encoding.picture(&cells.with_alpha(CHANNELS == RGBA))
    }
}

/// Three bits a command, high bit first.
fn pack(commands: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for eight in commands.chunks(8) {
        let bits = eight.iter().fold(0, |bits, &command| bits << 3 | u32::from(command));
        let bits = bits << (32 - 3 * eight.len());
        bytes.extend(&bits.to_be_bytes()[..(3 * eight.len()).div_ceil(8)]);
    }
    bytes
}

/// Of the widths that make a picture of `count` pixels near square, the one with least padding.
fn squarest_width(count: u64) -> u64 {
    let side = (count - 1).isqrt() + 1;
    (side..=side + side / 8).min_by_key(|width| count.next_multiple_of(*width)).unwrap_or(side)
}
