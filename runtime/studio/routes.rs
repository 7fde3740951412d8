//! What each question is answered by. These serve the page alone.

use std::borrow::Cow;

use brainprism_report::describe;
use brainprism_runtime::{Options, Source};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::document::MOST_PIXELS;
use crate::examples::{EXAMPLES, Example};
use crate::sessions::Sessions;
use crate::state::Studio;
use crate::tables::Table;
use crate::wire::{Answer, Bytes, Code, Refusal, Reply};
use crate::{analysis, choices, heat, opening, saving};

/// What any question may have.
#[derive(Deserialize)]
struct Extras {
    #[serde(default)]
    tables: Vec<Table>,
}

/// Answers the question with this name. Only `start` and `advance` use the `sessions`.
pub fn answer(studio: &Studio, sessions: &mut Sessions, name: &str, json: &[u8]) -> Reply {
    let own = &studio.registry;
    let answer = with_tables(studio, json, |studio| match name {
        "setup" => Ok(setup(studio)),
        "table" => call(json, |it| Ok(describe(&studio.tables.dialect(it, own)?))),
        "open" => call(json, |it| opening::open(studio, it)),
        "analyse" => call(json, |it| analysis::analyse(studio, it)),
        "save" => call(json, |it| saving::save(studio, it)),
        "carry" => call(json, |it| saving::carry(studio, it)),
        "start" => call(json, |it| sessions.start(studio, it)),
        "advance" => call(json, |it| sessions.advance(it)),
        "heat" => call(json, |it| heat::measure(studio, it)),
        _ => Err(Refusal::coded(Code::NotFound, "there is no such question")),
    });
    answer.into()
}

/// Hands on the studio with the dialects of the question's tables.
pub fn with_tables(own: &Studio, json: &[u8], handler: impl FnOnce(&Studio) -> Answer) -> Answer {
    call(json, |Extras { tables }| {
        let mut studio = Cow::Borrowed(own);
        for table in tables {
            let dialect = own.tables.dialect(table, &own.registry)?;
            studio.to_mut().registry.add(vec![dialect])?;
        }
        handler(&studio)
    })
}

pub fn call<T: DeserializeOwned>(json: &[u8], handler: impl FnOnce(T) -> Answer) -> Answer {
    let question = serde_json::from_slice(json);
    handler(question.map_err(|error| Refusal::coded(Code::BadRequest, error.to_string()))?)
}

/// All that the page needs to know before it starts.
fn setup(studio: &Studio) -> Value {
    let examples = EXAMPLES.iter().filter_map(|example| {
        let source = Source::from_bytes(example.name, example.bytes.into()).ok()?;
        let (dialect, _) = studio.registry.reading(&source, &Options::default()).ok()?;
        let excerpt = source.text().map(|text| String::from_iter(text.chars().take(600)));
        let Example { name, title, input, bytes } = example;
        Some(json!({
            "name": name,
            "title": title,
            "input": input,
            "bytes": Bytes::of(bytes),
            "dialect": dialect.name(),
            "excerpt": excerpt,
        }))
    });
    json!({
        "dialects": Value::from_iter(studio.registry.dialects().iter().map(describe)),
        "examples": Value::from_iter(examples),
        "choices": choices::words(choices::flags_of(&studio.settings)),
        "mostPixels": MOST_PIXELS,
    })
}
