//! The marker by which a converted picture names its dialect and its machine.
//!
//! It is a PNG `tEXt` chunk with the keyword `brainprism`, which holds one JSON object:
//!
//! ```json
//! {"dialect":"name","height":40,"machine":{"cell":"16"},"options":{"option":"4"},"version":1,"width":48}
//! ```
//!
//! `machine` is left out if it would be empty.

use serde_json::{Value, json};

use crate::load::source::{Marker, Picture};

pub(super) const KEYWORD: &str = "brainprism";
const VERSION: u64 = 1;

impl Marker {
    /// Looks for a marker in a file that `picture` was decoded from.
    pub(super) fn find(file: &[u8], picture: &Picture) -> Result<Option<Self>, String> {
        let Some(text) = super::chunks::text(file, KEYWORD) else { return Ok(None) };
        let fields: Value = serde_json::from_slice(&text).unwrap_or_default();
        let dialect = match (fields["version"].as_u64(), fields["dialect"].as_str()) {
            (Some(VERSION), Some(dialect)) => dialect,
            (Some(version), _) if version != VERSION => {
                return Err(format!("it has version {version}, and this is {VERSION}"));
            }
            _ => return Err("it is damaged".into()),
        };
        let pairs = |key: &str| {
            let pairs = fields[key].as_object().into_iter().flatten();
            pairs.filter_map(|(name, value)| Some((name.clone(), value.as_str()?.to_owned())))
        };
        let mut marker = Self { dialect: Some(dialect.into()), ..Self::default() };
        for (name, value) in pairs("machine") {
            marker.machine.set(&name, &value)?;
        }
        // Editors keep text chunks, but options such as a cell size die with a resize.
        if fields["width"] == picture.width() && fields["height"] == picture.height() {
            marker.options.extend(pairs("options"));
        }
        Ok(Some(marker))
    }

    /// The chunk's text. It is ASCII, because such a chunk cannot hold UTF-8.
    pub(super) fn text(&self, picture: &Picture) -> String {
        let mut fields = json!({
            "version": VERSION,
            "dialect": self.dialect,
            "width": picture.width(),
            "height": picture.height(),
            "options": Value::from_iter(self.options.iter().cloned()),
        });
        if !self.machine.is_empty() {
            fields["machine"] = Value::from_iter(self.machine.given());
        }
        let escape = |unit: u16| match u8::try_from(unit) {
            Ok(ascii @ ..0x7F) => char::from(ascii).to_string(),
            _ => format!("\\u{unit:04x}"),
        };
        fields.to_string().encode_utf16().map(escape).collect()
    }
}
