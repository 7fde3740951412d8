//! Reads and writes the files of pictures. Only builds with the feature `pictures` have this.

mod chunks;
mod decode;
mod marker;
mod tiff;

use std::io::{self, Write};

use image::ImageFormat;

use self::decode::Problem;
use super::format::PictureFormat;
use super::{Marker, Picture};
use crate::abi;
use crate::load::{Error, ErrorKind};
use crate::program::{Message, Severity};

/// Decodes a file, and looks for its marker.
pub(super) fn read(
    name: &str,
    format: PictureFormat,
    file: &[u8],
    remarks: &mut Vec<Message>,
) -> Result<(Picture, Result<Option<Marker>, Error>), Error> {
    let frame = chunks::first_frame(file);
    let mut picture = pixels(name, format, frame.as_deref().unwrap_or(file))?;
    let mut notes = Vec::from_iter(frame.map(|_| {
        format!("reading the first frame of {name}: its default image is not part of its animation")
    }));
    if format == PictureFormat::Tiff && tiff::divide_by_alpha(file, &mut picture) {
        picture.flags |= abi::Source::LOSSY;
        notes.push(format!(
            "{name} has its colours multiplied by alpha, which cannot be undone exactly"
        ));
    }
    let marker = Marker::find(file, &picture).map_err(|problem| {
        Error::new(ErrorKind::Source, format!("the marker of {name} cannot be read: {problem}"))
            .help("--dialect reads the picture without it")
    });
    remarks.extend(notes.into_iter().map(|text| Message::new(Severity::Note, text)));
    Ok((picture, marker))
}

fn pixels(name: &str, format: PictureFormat, file: &[u8]) -> Result<Picture, Error> {
    let codec = match format {
        PictureFormat::Bmp => ImageFormat::Bmp,
        PictureFormat::Gif => ImageFormat::Gif,
        PictureFormat::Jpeg => ImageFormat::Jpeg,
        PictureFormat::Png => ImageFormat::Png,
        PictureFormat::Pnm => ImageFormat::Pnm,
        PictureFormat::Qoi => ImageFormat::Qoi,
        PictureFormat::Tiff => ImageFormat::Tiff,
        PictureFormat::WebP => ImageFormat::WebP,
    };
    // The decoders are large and the files are strangers', so a panic counts as a refusal.
    let decoded = std::panic::catch_unwind(|| match codec {
        ImageFormat::Tiff => tiff::decode(file),
        _ => decode::decode(codec, file),
    });
    let problem = match decoded {
        Ok(Ok(picture)) => return Ok(picture),
        Ok(Err(problem)) => problem,
        Err(_) => Problem::Damaged("its decoder failed".into()),
    };
    let format = format!("{format:?}").to_uppercase();
    let error = |text| Error::new(ErrorKind::Source, text);
    Err(match problem {
        Problem::Damaged(_) | Problem::CutShort => {
            error(format!("{name} is a broken {format} picture: {problem}"))
                .help("save or download it again")
        }
        Problem::Unsupported(_) => error(format!("cannot read {name}: {problem}"))
            .help("save it as a PNG, which keeps every colour"),
        _ => error(format!("{name} is too large: {problem}")),
    })
}

pub(super) fn write_png(
    picture: &Picture,
    marker: Option<&Marker>,
    writer: impl Write,
) -> io::Result<()> {
    let mut file = Vec::new();
    let mut info = png::Info::with_size(picture.width(), picture.height());
    info.icc_profile = picture.profile.as_deref().map(Into::into);
    let mut encoder = png::Encoder::with_info(&mut file, info)?;
    if let Some(marker) = marker {
        encoder.add_text_chunk(marker::KEYWORD.into(), marker.text(picture))?;
    }
    encoder.set_color(if picture.has_alpha() { png::ColorType::Rgba } else { png::ColorType::Rgb });
    let mut header = encoder.write_header()?;
    let mut stream = header.stream_writer_with_size(1 << 20)?;
    let channels = if picture.has_alpha() { 4 } else { 3 };
    let mut samples = Vec::new();
    for row in picture.pixels().chunks_exact(picture.width() as usize * 4) {
        samples.clear();
        samples.extend(row.chunks_exact(4).flat_map(|pixel| &pixel[..channels]));
        stream.write_all(&samples)?;
    }
    stream.finish()?;
    header.finish()?;
    // The encoder would hide the kind of a failed write, by which a closed pipe is known.
    { writer }.write_all(&file)
}
