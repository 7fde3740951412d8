//! Makes a file of a document: as it stands in its own dialect, and through `convert` in another.

use std::num::NonZeroU8;
use std::path::Path;

use brainprism_runtime::abi::Medium;
use brainprism_runtime::{Dialect, Layout, Message, Severity, Source};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::document::{CODEL, Content, Document, Draft};
use crate::state::Studio;
use crate::wire::{self, Answer, Bytes, Refusal};

const MOST_ENLARGED_PIXELS: usize = 1 << 26;

#[derive(Deserialize)]
pub struct Order {
    document: Document,
    to: String,
    /// How many pixels wide each cell of a picture is to be.
    scale: NonZeroU8,
}

pub fn save(studio: &Studio, Order { document, to, scale }: Order) -> Answer {
    let target = studio.registry.find(&to)?;
    let (name, draft) = (file_name(&document, target), document.clone().draft(&studio.registry)?);
    let (bytes, messages) = match document.content {
        _ if target.name() != draft.dialect.name() => converted(studio, &draft, target, scale)?,
        Content::Text { text } => (text.into_bytes(), needed_flags(&draft)),
        Content::Picture { .. } => (file(&picture(&draft, scale.get().into())?)?, Vec::new()),
    };
    Ok(json!({ "name": name, "bytes": Bytes(bytes), "messages": messages }))
}

/// A name by which the command line knows the dialect. A picture's marker does that for it.
fn file_name(document: &Document, target: &Dialect) -> String {
    let name = Path::new(&document.name);
    let own = name.extension().and_then(|own| target.extensions().find(|&its| own == its));
    let extension = match target.medium() {
        Medium::PICTURE => "png",
        _ => own.or(target.extensions().next()).unwrap_or("txt"),
    };
    format!("{}.{extension}", name.file_stem().unwrap_or("program".as_ref()).display())
}

fn converted(
    studio: &Studio,
    draft: &Draft,
    target: &Dialect,
    scale: NonZeroU8,
) -> Answer<(Vec<u8>, Vec<Value>)> {
    let mut layout = Layout::default();
    layout.scale = (target.medium() == Medium::PICTURE).then_some(scale.get().into());
    let converted =
        (target.encode(&draft.load(&studio.registry)?.program, &layout, &draft.options))
            .map_err(|error| draft.refusal(&error))?;
    let messages = converted.remarks.iter().map(|remark| wire::message(remark, Some(draft)));
    Ok((file(&converted.source)?, messages.collect()))
}

/// A text has no marker to keep its options in.
fn needed_flags(Draft { dialect, options, .. }: &Draft) -> Vec<Value> {
    let notes = dialect.options().iter().filter_map(|option| {
        let (name, value) = (option.name, options.get(option.name)?);
        let text = format!("the result must be run with --{name} {value}");
        Some(wire::message(&Message::new(Severity::Note, text.trim_end()), None))
    });
    notes.collect()
}

/// A picture with its marker, whose cells are `scale` pixels wide if the dialect can read that.
pub fn picture(Draft { source, dialect, options, .. }: &Draft, scale: usize) -> Answer<Source> {
    let picture = source.picture().expect("the document is a picture");
    let can_shrink = dialect.options().iter().any(|option| option.name == CODEL);
    let scale = if can_shrink { scale } else { 1 };
    let too_large = || Refusal::new("the picture would be too large: try smaller cells");
    if (picture.pixels().len() / 4).saturating_mul(scale * scale) > MOST_ENLARGED_PIXELS {
        return Err(too_large());
    }
    let pixels = enlarged(picture.pixels(), picture.width(), scale);
    let size = (picture.width() * scale as u32, picture.height() * scale as u32);
    let options = options.clone().set(CODEL, scale.to_string());
    Source::drawn(source.name(), size, pixels, (dialect, &options)).ok_or_else(too_large)
}

/// The pixels of a picture of this `width`, with each made a square.
pub fn enlarged(pixels: &[u8], width: u32, scale: usize) -> Vec<u8> {
    let mut large = Vec::new();
    for row in pixels.as_chunks::<4>().0.chunks(width as usize) {
        let wide = Vec::from_iter(row.iter().flat_map(|&pixel| std::iter::repeat_n(pixel, scale)));
        large.extend(wide.as_flattened().repeat(scale));
    }
    large
}

pub fn file(source: &Source) -> Answer<Vec<u8>> {
    let mut bytes = Vec::new();
    source.write(&mut bytes).map_err(|error| Refusal::new(error.to_string()))?;
    Ok(bytes)
}
