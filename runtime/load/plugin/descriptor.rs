//! Reads a plugin's descriptor, and checks all of it that can be checked.

use std::path::Path;

use super::tables::{copy, slice};
use super::{Dialect, DialectOption, OptionValue, Origin};
use crate::abi::{self, Medium, OptionKind};
use brainprism_os as os;

/// More dialects or options than this is a wild count, which is better not followed.
const MOST_ENTRIES: usize = 1024;

/// Opens a library for good, and reads its dialects.
///
/// # Safety
///
/// The library must be sound, and keep the rules of the ABI.
pub(super) unsafe fn open(path: &Path) -> Result<Vec<Dialect>, String> {
    let origin = Origin::Library(path.into());
    os::crash::blaming(&origin.describe(), || {
        // SAFETY: the caller vouches for the library's initialisers, and the ABI fixes the type of
        // this symbol.
        let entry = unsafe { os::library::function::<abi::Entry>(path, abi::ENTRY_SYMBOL) }?;
        // SAFETY: the library stays loaded, and its descriptor with it.
        unsafe { read(entry(), &origin) }
    })
}

/// # Safety
///
/// `plugin` must be null, or point to a descriptor of some ABI version that lives for ever.
pub(super) unsafe fn read(
    plugin: *const abi::Plugin,
    origin: &Origin,
) -> Result<Vec<Dialect>, String> {
    // SAFETY: the descriptor of every version starts with that version.
    let &version = unsafe { plugin.cast::<u32>().as_ref() }.ok_or("its descriptor is null")?;
    if version != abi::ABI_VERSION {
        let ours = abi::ABI_VERSION;
        return Err(format!("it is for ABI version {version}, and this host has version {ours}"));
    }
    // SAFETY: in this version the size comes next, and vouches for the rest.
    let plugin = unsafe { copy(plugin, size_of::<u32>()) }.expect("it is not null");
    // SAFETY: the descriptor's pointers are good for their counts.
    let tables = unsafe { entries(plugin.dialects, plugin.dialect_count, "dialects") }?;
    let mut dialects = Vec::<Dialect>::new();
    for &table in tables {
        // SAFETY: as above.
        let dialect = unsafe { dialect(table, origin) }?;
        if dialects.iter().any(|earlier| earlier.name == dialect.name) {
            return Err(format!("it takes the dialect name `{}` twice", dialect.name));
        }
        dialects.push(dialect);
    }
    if dialects.is_empty() { Err("it has no dialects".into()) } else { Ok(dialects) }
}

unsafe fn dialect(table: *const abi::Dialect, origin: &Origin) -> Result<Dialect, String> {
    // SAFETY: the caller vouches for the table, and all that it points to lives for ever.
    let table = unsafe { copy(table, 0) }.ok_or("one of its dialects is null")?;
    // SAFETY: as above.
    let (name, summary, extensions, version, options) = unsafe {
        let options = entries(table.options, table.option_count, "options")?;
        let options: Result<Vec<_>, _> = options.iter().map(|raw| option(raw)).collect();
        (
            text(table.name)?,
            text(table.summary)?,
            text(table.extensions)?,
            text(table.version)?,
            options?,
        )
    };
    check_name("dialect", name)?;
    if !matches!(table.medium, Medium::TEXT | Medium::PICTURE) {
        return Err(format!("the dialect `{name}` has the unknown medium {}", table.medium.0));
    }
    let is_repeat = |at: &usize| options[..*at].iter().any(|it| it.name == options[*at].name);
    if let Some(at) = (0..options.len()).find(is_repeat) {
        return Err(format!("the dialect `{name}` takes the option `{}` twice", options[at].name));
    }
    Ok(Dialect {
        name,
        summary,
        extensions,
        version,
        data: table.data.expose_provenance(),
        options,
        medium: table.medium,
        flags: table.flags,
        origin: origin.clone(),
        recognise: table.recognise,
        decode: table.decode.ok_or(format!("the dialect `{name}` has no decode function"))?,
        encode: table.encode,
        present: table.present,
    })
}

unsafe fn option(raw: &abi::DialectOption) -> Result<DialectOption, String> {
    // SAFETY: the descriptor's texts live for ever.
    let (name, help) = unsafe { (text(raw.name)?, text(raw.help)?) };
    let (name, words) = match raw.kind {
        OptionKind::CHOICE => name.split_once('=').unwrap_or((name, "")),
        _ => (name, ""),
    };
    check_name("option", name)?;
    let value = match raw.kind {
        OptionKind::FLAG => OptionValue::None,
        OptionKind::TEXT => OptionValue::Text,
        OptionKind::CHOICE if words.is_empty() => {
            return Err(format!("the option `{name}` has no words"));
        }
        OptionKind::CHOICE => OptionValue::Choice(words.split('|').collect()),
        OptionKind::NUMBER if raw.least <= raw.most => OptionValue::Number(raw.least..=raw.most),
        OptionKind::NUMBER => return Err(format!("the option `{name}` allows no number at all")),
        OptionKind(kind) => return Err(format!("the option `{name}` has the unknown kind {kind}")),
    };
    let short_name = match char::from_u32(raw.short_name) {
        Some('\0') => None,
        Some(letter) if letter.is_ascii_alphabetic() => Some(letter),
        _ => return Err(format!("the short name of the option `{name}` is no ASCII letter")),
    };
    Ok(DialectOption { name, short_name, help, value })
}

fn check_name(what: &str, name: &str) -> Result<(), String> {
    let is_allowed = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' | b'+');
    if !name.is_empty() && !name.starts_with('-') && name.bytes().all(is_allowed) {
        return Ok(());
    }
    Err(format!("the {what} name `{name}` is not made of lower-case letters, digits, -, _ and +"))
}

unsafe fn entries<T>(first: *const T, count: usize, what: &str) -> Result<&'static [T], String> {
    // SAFETY: the caller vouches for the pointer.
    let found = (count <= MOST_ENTRIES).then(|| unsafe { slice(first, count) });
    found.flatten().ok_or_else(|| format!("it claims {count} {what}, which it does not have"))
}

unsafe fn text(text: abi::Text) -> Result<&'static str, String> {
    // SAFETY: the caller vouches for the pointer.
    let bytes = unsafe { slice(text.bytes, text.length) };
    let text = bytes.and_then(|bytes| str::from_utf8(bytes).ok());
    text.ok_or_else(|| "a text in its descriptor is null or not UTF-8".into())
}
