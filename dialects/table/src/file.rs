//! Reads a table from TOML.

use brainprism_sdk::{BRAINFUCK, Descriptor, Variant, abi};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Tabular;
use crate::table::{self, Table};

const KEYS: [&str; 6] = ["name", "summary", "extensions", "version", "ignore-case", "commands"];
/// The most commands that a word stands for.
const LONGEST_MEANING: usize = 1 << 12;

/// What is wrong with a table.
#[derive(Debug)]
pub struct Mistake {
    /// Where it is in the text.
    pub offset: usize,
    /// What it is.
    pub problem: String,
}

type Result<T> = std::result::Result<T, Mistake>;
type Value<'a> = Spanned<DeValue<'a>>;

fn mistake<T>(at: &Spanned<T>, problem: impl Into<String>) -> Mistake {
    Mistake { offset: at.span().start, problem: problem.into() }
}

/// The plugin that a table is. Like a library, it is never unloaded.
pub fn read(text: &str) -> Result<&'static abi::Plugin> {
    let document = DeTable::parse(text).map_err(|error| Mistake {
        offset: error.span().map_or(0, |span| span.start),
        problem: error.message().into(),
    })?;
    let fields = document.get_ref();
    if let Some(key) = fields.keys().find(|key| !KEYS.contains(&&**key.get_ref())) {
        let problem =
            format!("`{}` means nothing here: the keys are {}", key.get_ref(), KEYS.join(", "));
        return Err(mistake(key, problem));
    }
    let required =
        |key| fields.get(key).ok_or_else(|| mistake(&document, format!("`{key}` is missing")));
    let optional = |key| fields.get(key).map_or(Ok(""), string);
    let is_set = |it: &Value| {
        it.get_ref().as_bool().ok_or_else(|| mistake(it, "this must be true or false"))
    };
    let ignores_case = fields.get("ignore-case").map_or(Ok(false), is_set)?;
    let words = words(required("commands")?, ignores_case)?.leak();

    let variant: &Variant = leaked(Variant {
        name: name(required("name")?)?,
        summary: optional("summary")?,
        extensions: fields.get("extensions").map_or(Ok(""), extensions)?,
        version: optional("version")?,
        data: leaked(Table { ignores_case, words }),
    });
    let dialect = match BRAINFUCK.iter().all(|command| words.iter().any(|word| word.1 == command.0))
    {
        true => variant.served_by::<Tabular<true>>(),
        false => variant.served_by::<Tabular<false>>(),
    };
    Ok(leaked(Descriptor::plugin(leaked([leaked(dialect)]))))
}

fn leaked<T>(value: T) -> &'static T {
    Box::leak(value.into())
}

fn string(value: &Value) -> Result<&'static str> {
    let text =
        value.get_ref().as_str().ok_or_else(|| mistake(value, "this must be a text in quotes"))?;
    Ok(text.to_owned().leak())
}

fn name(value: &Value) -> Result<&'static str> {
    let is_allowed =
        |it: char| it.is_ascii_lowercase() || it.is_ascii_digit() || "-_+".contains(it);
    Some(string(value)?)
        .filter(|name| !name.is_empty() && !name.starts_with('-') && name.chars().all(is_allowed))
        .ok_or_else(|| mistake(value, "a name is made of lower-case letters, digits, -, _ and +"))
}

fn extensions(value: &Value) -> Result<&'static str> {
    let list = value
        .get_ref()
        .as_array()
        .ok_or_else(|| mistake(value, "this must be a list, as in [\"moo\"]"))?;
    let extension = |item| {
        Some(string(item)?)
            .filter(|it| !it.is_empty() && !it.contains(|it: char| it == '.' || it.is_whitespace()))
            .ok_or_else(|| mistake(item, "an extension is written with no dot and no space"))
    };
    Ok(list.iter().map(extension).collect::<Result<Vec<_>>>()?.join(" ").leak())
}

/// The words in the order of the file, and in the form that they are matched in.
fn words(value: &Value, ignores_case: bool) -> Result<Vec<(&'static str, &'static str)>> {
    let entries = value.get_ref().as_table().filter(|it| !it.is_empty());
    let entries =
        entries.ok_or_else(|| mistake(value, "[commands] needs a line like \"moo\" = \"+\""))?;
    let mut entries = Vec::from_iter(entries);
    entries.sort_by_key(|(key, _)| key.span().start);
    let (mut words, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for (key, value) in entries {
        let given: &str = key.get_ref();
        let spaced = Vec::from_iter(given.split_whitespace()).join(" ");
        let word = if given.trim() == given { &spaced } else { given };
        let word: &str = if ignores_case { table::in_lower_case(word) } else { word.into() }.leak();
        if word.is_empty() || !seen.insert(word) {
            let problem = if word.is_empty() {
                "a word cannot be empty"
            } else {
                "an earlier word matches the same text"
            };
            return Err(mistake(key, problem));
        }
        words.push((word, commands(value)?));
    }
    Ok(words)
}

fn commands(value: &Value) -> Result<&'static str> {
    if value.get_ref().is_table() {
        return Err(mistake(value, "a word with a dot in it must be in quotes"));
    }
    let commands = String::from_iter(string(value)?.split_whitespace());
    match commands.chars().find(|&sign| table::command(sign).is_none()) {
        Some(sign) => Err(mistake(
            value,
            format!("`{sign}` is no command of Brainfuck or Extended Brainfuck"),
        )),
        None if commands.len() > LONGEST_MEANING => {
            Err(mistake(value, format!("a word stands for at most {LONGEST_MEANING} commands")))
        }
        None => Ok(commands.leak()),
    }
}
