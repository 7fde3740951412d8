//! Messages and bytes as the page gets them.

use annotate_snippets::Renderer;
use base64::prelude::{BASE64_STANDARD, Engine};
use brainprism_report::Report;
use brainprism_runtime::abi::Place;
use brainprism_runtime::{Error, Message, Severity, Source};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

/// How a question fared, as HTTP would say it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are HTTP's")]
pub enum Code {
    Ok = 200,
    BadRequest = 400,
    Unauthorized = 401,
    Forbidden = 403,
    NotFound = 404,
    MethodNotAllowed = 405,
    Gone = 410,
    LengthRequired = 411,
    TooLarge = 413,
    UnsupportedType = 415,
    Unprocessable = 422,
    Broken = 500,
}

/// What the page is told.
pub struct Reply {
    /// How the question fared.
    pub code: Code,
    /// The answer, or the messages that say why there is none.
    pub json: String,
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        let refusal = |Refusal { code, messages }| (code, json!({ "messages": messages }));
        let (code, value) = answer.map_or_else(refusal, |value| (Code::Ok, value));
        Self { code, json: value.to_string() }
    }
}

pub type Answer<T = Value> = Result<T, Refusal>;

/// A source whose places the page can show.
pub trait Sited {
    fn source(&self) -> &Source;

    /// Where a place is in the page's document.
    fn at(&self, place: Place) -> Value;
}

/// Why a well-formed request could not be met, in messages for the user.
pub struct Refusal {
    pub code: Code,
    pub messages: Vec<Value>,
}

impl Refusal {
    pub fn new(text: impl Into<String>) -> Self {
        Self::of(vec![message(&Message::new(Severity::Error, text), None)])
    }

    pub fn coded(code: Code, text: impl Into<String>) -> Self {
        Self { code, ..Self::new(text) }
    }

    pub fn of(messages: Vec<Value>) -> Self {
        Self { code: Code::Unprocessable, messages }
    }

    /// An error in a draft, after the remarks that led up to it.
    pub fn of_error(error: &Error, draft: Option<&dyn Sited>) -> Self {
        let messages = error.remarks.iter().chain([&error.message]);
        Self::of(messages.map(|it| message(it, draft)).collect())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::of_error(&error, None)
    }
}

impl From<Message> for Refusal {
    fn from(why: Message) -> Self {
        Self::of(vec![message(&why, None)])
    }
}

pub fn message(message: &Message, draft: Option<&dyn Sited>) -> Value {
    report(&Report::new(message, draft.map(Sited::source)), draft)
}

/// A message in parts, to be shown in place, and whole, as the command line prints it.
pub fn report(report: &Report, draft: Option<&dyn Sited>) -> Value {
    let Message { severity, text, help, place, .. } = &report.message;
    let severity = match severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        _ => "error",
    };
    json!({
        "severity": severity,
        "text": text,
        "help": help,
        "at": draft.zip(*place).map(|(draft, place)| draft.at(place)),
        "report": report.render(&Renderer::plain()),
    })
}

/// Bytes, which JSON holds in base 64. Numbers in them are in this machine's order, as in the page.
#[derive(Clone, Default, PartialEq)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn of<T: bytemuck::NoUninit>(items: &[T]) -> Self {
        Self(bytemuck::cast_slice(items).into())
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        BASE64_STANDARD.decode(text).map(Self).map_err(serde::de::Error::custom)
    }
}

/// A count of steps, which JSON holds as text: JavaScript's numbers would round a long run's.
#[derive(Clone, Copy)]
pub struct Steps(pub u64);

impl Serialize for Steps {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Steps {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(serde::de::Error::custom)
    }
}
