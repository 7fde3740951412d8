//! The sources that a plugin is tried on. They are the same on every run.

use brainprism_runtime::abi::Medium;
use brainprism_runtime::{Options, Program, Registry, Source};
use fastrand::Rng;

const SEED: u64 = 1;

/// Sources that no author thinks of. Each is named by what it is.
pub fn odd(medium: Medium) -> Vec<Source> {
    if medium == Medium::PICTURE { odd_pictures() } else { odd_texts() }
}

fn odd_texts() -> Vec<Source> {
    let mut random = Rng::with_seed(SEED);
    let ascii = || (0..128).map(char::from);
    let whole = [
        ("an empty text", String::new()),
        ("line ends of each kind", "\n\r\n\r".into()),
        ("every ASCII character", ascii().collect()),
        ("every ASCII character backwards", ascii().rev().collect()),
        ("characters of two to four bytes", "é€😀Ым\u{FFFD}".into()),
        ("a megabyte of spaces", " ".repeat(1 << 20)),
        ("random characters", (0..4096).map(|_| random.char('\0'..'\u{200}')).collect()),
    ];
    let single = ascii().map(|it| text(format!("the text {:?}", it.to_string()), it.into()));
    whole.into_iter().map(|(name, content)| text(name, content)).chain(single).collect()
}

fn odd_pictures() -> Vec<Source> {
    let mut random = Rng::with_seed(SEED);
    let mut pictures = Vec::new();
    for (width, height) in [(1, 1), (2, 1), (1, 2), (3, 3), (1000, 1), (1, 1000), (64, 48)] {
        for (colour, fill) in [("black", &[0][..]), ("white", &[255]), ("bright", &[0, 128, 255])] {
            for channels in [png::ColorType::Rgb, png::ColorType::Rgba] {
                let count = (width * height) as usize * channels.samples();
                let samples = Vec::from_iter((0..count).map(|_| fill[random.usize(..fill.len())]));
                let name = format!("a {colour} {width}×{height} {channels:?} picture");
                pictures.extend(picture(name, width, height, channels, &samples));
            }
        }
    }
    pictures
}

/// A text cut off at many points, as a download or an editor might leave it.
pub fn beginnings(sample: &Source) -> Vec<Source> {
    let content = sample.text().unwrap_or_default();
    let ends =
        (1..content.len().min(4096)).take(64).chain((1..32).map(|it| content.len() * it / 32));
    let cut = |end| {
        let name = format!("the first {end} bytes of {}", sample.name());
        Some(text(name, content.get(..end).filter(|it| !it.is_empty())?.into()))
    };
    ends.filter_map(cut).collect()
}

/// Texts of a dialect's own commands, in any order. Many are no programs, which is a test too.
pub fn jumbles(commands: &[&str]) -> Vec<Source> {
    let mut random = Rng::with_seed(SEED);
    let jumble = |_| {
        let words = (0..random.usize(1..24)).map(|_| random.choice(commands).copied());
        let content = words.collect::<Option<Vec<_>>>()?.join(" ");
        Some(text(format!("the text {content:?}"), content))
    };
    (0..200).filter_map(jumble).collect()
}

/// Programs for an encoder to write, named by what they do. None moves left of its first cell.
pub fn classics() -> Vec<(String, Program)> {
    let registry = Registry::bundled();
    let load = |(name, code): (&str, &str)| {
        let loaded = registry.load(&text(name, code.into()), &Options::default());
        Some((format!("a program that {name}"), loaded.ok()?.program))
    };
    let programs = [
        ("prints one byte", "+++."),
        ("copies its input", ",[.,]"),
        ("reverses its input", ">,[>,]<[.<]"),
        ("multiplies in nested loops", "++++[>++++[>++++<-]<-]>>+.+.--.[-]."),
    ];
    programs.into_iter().filter_map(load).collect()
}

fn text(name: impl Into<String>, content: String) -> Source {
    Source::from_text(name, content).expect("a probe is within the limit on size")
}

fn picture(
    name: String,
    width: u32,
    height: u32,
    channels: png::ColorType,
    samples: &[u8],
) -> Option<Source> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(channels);
    encoder.write_header().ok()?.write_image_data(samples).ok()?;
    Source::from_bytes(name, file).ok()
}
