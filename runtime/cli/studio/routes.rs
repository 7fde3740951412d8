//! What each address answers with. These serve the page alone, and are no promise to others.

use brainprism::{Options, Source};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::document::MOST_PIXELS;
use super::http::{Code, Request, Response};
use super::wire::{Answer, Refusal};
use super::{Studio, analysis, assets, heat, opening, saving, sessions};
use crate::dialects;
use crate::settings::{EOFS, word_for};

pub fn answer(studio: &Studio, request: Request) -> Response {
    let found = match request {
        Request::Get { path } => assets::find(&path),
        Request::Post { path, json } => match path.as_str() {
            "/api/setup" => Some(call(studio, &json, setup)),
            "/api/open" => Some(call(studio, &json, opening::open)),
            "/api/analyse" => Some(call(studio, &json, analysis::analyse)),
            "/api/save" => Some(call(studio, &json, saving::save)),
            "/api/start" => Some(call(studio, &json, sessions::start)),
            "/api/advance" => Some(call(studio, &json, sessions::advance)),
            "/api/heat" => Some(call(studio, &json, heat::measure)),
            _ => None,
        },
    };
    found.unwrap_or_else(|| Response::refusal(Code::NotFound, "there is nothing at this address"))
}

fn call<T: DeserializeOwned>(
    studio: &Studio,
    json: &[u8],
    handler: fn(&Studio, T) -> Answer,
) -> Response {
    let (code, value) = match serde_json::from_slice(json).map(|it| handler(studio, it)) {
        Ok(Ok(value)) => (Code::Ok, value),
        Ok(Err(Refusal { code, messages })) => (code, json!({ "messages": messages })),
        Err(error) => return Response::refusal(Code::BadRequest, error.to_string()),
    };
    Response { code, media_type: "application/json", body: value.to_string().into_bytes().into() }
}

/// All that the page needs to know before it starts.
fn setup(studio: &Studio, _: Value) -> Answer {
    let examples = assets::EXAMPLES.iter().filter_map(|example| {
        let source = Source::from_bytes(example.name, example.bytes.into()).ok()?;
        let (dialect, _) = studio.registry.reading(&source, &Options::default()).ok()?;
        let excerpt = source.text().map(|text| String::from_iter(text.chars().take(600)));
        let assets::Example { name, title, input, .. } = example;
        Some(json!({
            "name": name,
            "title": title,
            "input": input,
            "dialect": dialect.name(),
            "excerpt": excerpt,
        }))
    });
    Ok(json!({
        "dialects": Value::from_iter(studio.registry.dialects().iter().map(dialects::describe)),
        "examples": Value::from_iter(examples),
        "file": studio.file,
        "cell": studio.settings.width.map(|width| width.bits().to_string()),
        "eof": word_for(EOFS, &studio.settings.eof),
        "mostPixels": MOST_PIXELS,
    }))
}
