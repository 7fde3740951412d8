//! Dialects that are tables, and texts in their words.

use std::sync::LazyLock;

use arbitrary::{Result, Unstructured};
use brainprism::abi::Op;
use brainprism::{ErrorKind, Layout, Options, Program, Registry, Source};

use super::damage::Damage;
use super::{REGISTRY, check_source, spaced};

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
    let options = Options::default().dialect(registry.dialects()[0].name());
    check_writing(&registry, &options, [None, Some(1), Some(3)][text.len() % 3]);
    let source = Source::from_text("fuzz", text).expect("it is a text");
    // A table may ignore case, and its words may end in white space.
    check_source(&registry, &source, &options, |it| spaced(it).to_lowercase())
}

/// What a table writes, it reads as the same commands.
fn check_writing(registry: &Registry, options: &Options, width: Option<u32>) {
    static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
        let source = Source::from_text("fuzz", "++-+>+<+.+,+[+]+-->-<-.-,-[-.]>><>.,[<<.[,,]],");
        REGISTRY.load(&source.unwrap(), &Options::default().dialect("brainfuck")).unwrap().program
    });
    let commands = |program: &Program| {
        let each = |op: &Op| std::iter::repeat_n((op.code, op.value), op.repeat.into());
        Vec::from_iter(program.ops().iter().flat_map(each))
    };
    let mut layout = Layout::default();
    layout.width = width;
    if let Ok(written) = registry.dialects()[0].encode(&PROGRAM, &layout, options) {
        let read = registry.load(&written.source, options).expect("it can be read");
        assert_eq!(commands(&read.program), commands(&PROGRAM), "{:?}", written.source.text());
    }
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
