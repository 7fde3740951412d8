//! Sources, from nearly right to nonsense.

use std::io::Cursor;

use arbitrary::{Result, Unstructured};
use brainprism::{Options, Source};
use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};

use super::damage::Damage;
use super::{REGISTRY, check_source};

/// Brainfuck and Extended Brainfuck.
pub fn brainfuck(data: &[u8]) -> bool {
    let phrases = "+ - > < . , [-] [>] [->+<] @ $ ! { } ~ ^ & | #!";
    check(data, &["brainfuck", "extended-brainfuck"], &[], |data| text(data, phrases))
}

/// Brainfuck X.
pub fn brainfuck_x(data: &[u8]) -> bool {
    let phrases = "+ - > < . , [-] [v] ^ v * r g b";
    check(data, &["brainfuck-x"], &["colorstar", "colorletters"], |data| text(data, phrases))
}

/// Rainbow Brainfuck.
pub fn rainbow(data: &[u8]) -> bool {
    let phrases = "+ - > < . , a s m d ! & | ^ { } R r G g K k W w [-] r[g[r]g] (c(c)) \
        @a @a @b @z @a@A # # # *a *b *b*B @*";
    check(data, &["rainbow"], &["swap-division"], |data| text(data, phrases))
}

/// pbrain, Boolfuck, SNUSP and the bundled tables.
pub fn relatives(data: &[u8]) -> bool {
    let phrases =
        r"+ - > < . , ; : [-] (+) ($) / \ \ ! ? @ # Ook.Ook. Ook!Ook. Ook. pi pipi pikachu ka";
    let dialects = [DETECTED, "pbrain", "boolfuck", "snusp", "ook", "pikalang"];
    check(data, &dialects, &[], |data| text(data, phrases))
}

/// Brainloller, Extended Brainloller and Braincopter.
pub fn brainloller(data: &[u8]) -> bool {
    let dialects = [DETECTED, "brainloller", "extended-brainloller", "braincopter"];
    check(data, &dialects, &["codel", "tolerance"], |data| encode(picture(data)?, ImageFormat::Qoi))
}

/// PocketFuck and PocketFuck+.
pub fn pocketfuck(data: &[u8]) -> bool {
    let dialects = ["pocketfuck", "pocketfuck+"];
    check(data, &dialects, &["codel"], |data| encode(picture(data)?, ImageFormat::Qoi))
}

/// The decoding of files, ahead of any dialect.
pub fn file(data: &[u8]) -> bool {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Pnm, Qoi, Tiff, WebP};
    check(data, &[DETECTED], &["tolerance"], |data| {
        let damage = Damage::of(data)?;
        let file = match [Bmp, Gif, Jpeg, Png, Pnm, Qoi, Tiff, WebP].get(data.choose_index(10)?) {
            Some(&format) => encode(picture(data)?, format)?,
            None => {
                let marks: [&[u8]; 5] = [b"", b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF", b"#!"];
                [data.choose(&marks)?, data.bytes(data.len())?].concat()
            }
        };
        Ok(damage.done_to(file))
    })
}

/// Stands among the names of dialects for naming none.
const DETECTED: &str = "";

fn check(
    data: &[u8],
    dialects: &[&str],
    flags: &[&str],
    file: impl Fn(&mut Unstructured) -> Result<Vec<u8>>,
) -> bool {
    let data = &mut Unstructured::new(data);
    let Ok((options, file)) = options(data, dialects, flags).and_then(|it| Ok((it, file(data)?)))
    else {
        return false;
    };
    Source::from_bytes("fuzz", file)
        .is_ok_and(|it| check_source(&REGISTRY, &it, &options, str::to_owned))
}

fn options(data: &mut Unstructured, dialects: &[&str], flags: &[&str]) -> Result<Options> {
    let mut options = match *data.choose(dialects)? {
        DETECTED => Options::default(),
        name => Options::default().dialect(name),
    };
    for flag in flags {
        if data.ratio(1, 3)? {
            options = options.set(*flag, data.choose(&[1, 2, 3, 60, 255])?.to_string());
        }
    }
    Ok(options)
}

/// Mostly `phrases`, with now and then a lone bracket or any byte at all.
fn text(data: &mut Unstructured, phrases: &str) -> Result<Vec<u8>> {
    let phrases: Vec<_> = phrases.split_whitespace().collect();
    let mut text = Vec::new();
    while !data.is_empty() {
        match data.arbitrary()? {
            0_u8 => text.push(data.arbitrary()?),
            1 => text.push(*data.choose(b"[]()\n")?),
            pick => text.extend(phrases[usize::from(pick) % phrases.len()].bytes()),
        }
    }
    Ok(text)
}

/// Cells in the palette's levels or in any, enlarged by any factor, and then made noisy.
fn picture(data: &mut Unstructured) -> Result<RgbaImage> {
    let (columns, rows) = (data.int_in_range(1..=12)?, data.int_in_range(1..=12)?);
    let tenths: u32 = if data.arbitrary()? { data.int_in_range(10..=80)? } else { 10 };
    let noise = *data.choose(&[0, 0, 3, 63])?;
    let levels: &[u8] = data.choose(&[&[0, 0, 128, 255][..], &[0, 0, 64, 128, 192, 255], &[]])?;
    let mut cells = RgbaImage::new(columns, rows);
    for channel in cells.iter_mut() {
        *channel = if levels.is_empty() { data.arbitrary()? } else { *data.choose(levels)? };
    }
    Ok(RgbaImage::from_fn(columns * tenths / 10, rows * tenths / 10, |x, y| {
        let speck = (x * 37 + y * y * 11) as u8 & noise;
        Rgba(cells.get_pixel(x * 10 / tenths, y * 10 / tenths).0.map(|channel| channel ^ speck))
    }))
}

fn encode(picture: RgbaImage, format: ImageFormat) -> Result<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    let written = DynamicImage::from(picture).write_to(&mut file, format);
    written.map(|()| file.into_inner()).map_err(|_| arbitrary::Error::IncorrectFormat)
}
