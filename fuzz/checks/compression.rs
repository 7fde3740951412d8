//! Compressed sources, and the long runs that are held as counts while they are read.

#[path = "../../tests/common/packers.rs"]
mod packers;

use arbitrary::{Result, Unstructured};
use brainprism::{Options, Source};

use super::REGISTRY;
use super::damage::Damage;

/// A whole file gives the program of the text that it holds. A damaged one may be refused.
pub fn compressed(data: &[u8]) -> bool {
    let Ok((text, whole, damage)) = files(&mut Unstructured::new(data)) else { return false };
    let expected = program(Source::from_text("fuzz", text).expect("it is a text"));
    let read = |file: &[u8]| Source::read("fuzz", file).map(program);
    assert_eq!(read(&whole).expect("a whole file is read"), expected);
    read(&damage.done_to(whole)).is_ok()
}

/// The ops with their places, or the message that refuses them.
fn program(source: Source) -> Result<Vec<(u8, u32)>, String> {
    let loaded = REGISTRY.load(&source, &Options::default().dialect("brainfuck"));
    let loaded = loaded.map_err(|error| error.to_string())?;
    let commands =
        loaded.program.ops().iter().flat_map(|op| {
            (0..op.repeat.into()).map(|nth| (op.code.0, op.place().advanced(nth).x))
        });
    Ok(commands.collect())
}

/// A text, and a file that holds it in several members or frames.
fn files(data: &mut Unstructured) -> Result<(String, Vec<u8>, Damage)> {
    let pack = if data.arbitrary()? { packers::gzip } else { packers::zstd };
    let damage = Damage::of(data)?;
    let (mut text, mut file) = (String::new(), Vec::new());
    for _ in 0..data.int_in_range(1..=3)? {
        let mut part = String::new();
        for _ in 0..data.int_in_range(0..=12)? {
            let phrase =
                data.choose(&["+", "-", ">", "<", ".", "[", "]", "[-]", " ", "\n", "é"])?;
            let most = *data.choose(&[1, 1, 3, 40, 300, 300, 2000])?;
            part += &phrase.repeat(data.int_in_range(1..=most)?);
        }
        // Text is read 64 KiB at a time, so what follows this is near the end of a chunk.
        if data.ratio(1, 16)? {
            part.insert_str(0, &" ".repeat(65_000));
        }
        file.extend(pack(part.as_bytes()));
        text += &part;
    }
    Ok((text, file, damage))
}
