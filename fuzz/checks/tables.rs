//! Dialects that are tables, and texts in their words.

use arbitrary::{Result, Unstructured};
use brainprism::{ErrorKind, Options, Registry, Source};

use super::check_source;
use super::damage::Damage;

/// Words are made of these, so that one is often the start of another, or the same but for case.
const SYLLABLES: [&str; 16] =
    ["a", "A", "b", "ab", "o", "Ook", ".", "!", " ", "  ", "\n", "é", "İ", "ß", "字", "+"];
const MEANINGS: [&str; 16] =
    ["+", "-", ">", "<", ".", ",", "[", "]", "[-]", "++++", "", "$", "@", "][", "> <", "x"];

/// A table is refused with its place, or is a dialect like any other.
pub fn table(data: &[u8]) -> bool {
    let Ok((table, text)) = table_and_text(&mut Unstructured::new(data)) else { return false };
    let mut registry = Registry::new();
    if let Err(error) = registry.add_table("fuzz.toml", &table) {
        assert_eq!(error.kind, ErrorKind::Plugin, "{error}");
        assert!(error.to_string().contains("fuzz.toml"), "{error}");
        return false;
    }
    let source = Source::from_text("fuzz", text).expect("it is a text");
    check_source(&registry, &source, &Options::default().dialect(registry.dialects()[0].name()))
}

fn table_and_text(data: &mut Unstructured) -> Result<(String, String)> {
    let damage = if data.ratio(1, 3)? { Some(Damage::of(data)?) } else { None };
    let ignores_case: bool = data.arbitrary()?;
    let mut table = format!("name = \"t\"\nextensions = [\"t\"]\nignore-case = {ignores_case}\n");
    table += "[commands]\n";
    let mut words = Vec::new();
    // Only a table that has all eight commands can be written.
    let mut meanings = Vec::from(&MEANINGS[..if data.arbitrary()? { 8 } else { 0 }]);
    for _ in 0..data.int_in_range(1..=4)? {
        meanings.push(data.choose(&MEANINGS)?);
    }
    for meaning in meanings {
        let word = (0..data.int_in_range(1..=4)?).map(|_| data.choose(&SYLLABLES).copied());
        let word = word.collect::<Result<String>>()?;
        table += &format!("{word:?} = {meaning:?}\n");
        words.push(word);
    }
    let mut text = String::new();
    for _ in 0..data.int_in_range(0..=24)? {
        text +=
            if data.ratio(1, 3)? { data.choose(&SYLLABLES)? } else { &data.choose(&words)?[..] };
    }
    if let Some(damage) = damage {
        table = String::from_utf8_lossy(&damage.done_to(table.into())).into();
    }
    Ok((table, text))
}
