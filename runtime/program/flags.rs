//! The machine that a program's file asks for, in the words of the command line.

use std::fmt;

use super::{Edge, Eof, Io, Overflow, Width};

/// The machine's flags, as a file carries them. Whatever is not given is left to the dialect.
///
/// They are shown as a command line has them, as in `--cell 16 --crlf`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "bundles", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct MachineFlags {
    /// `--cell`.
    pub width: Option<Width>,
    /// `--eof`.
    pub eof: Option<Eof>,
    /// `--tape`.
    pub tape: Option<u64>,
    /// `--edge`.
    pub edge: Option<Edge>,
    /// `--overflow`.
    pub overflow: Option<Overflow>,
    /// `--io`.
    pub io: Option<Io>,
    /// `--crlf`.
    pub crlf: bool,
}

type Words<T> = &'static [(&'static str, T)];

impl MachineFlags {
    /// The values of `--cell`.
    pub const WIDTHS: Words<Width> =
        &[("8", Width::Bits8), ("16", Width::Bits16), ("32", Width::Bits32), ("64", Width::Bits64)];
    /// The values of `--eof`: ours, and then what other runtimes call them.
    pub const EOFS: Words<Eof> = &[
        ("zero", Eof::Zero),
        ("keep", Eof::Keep),
        ("max", Eof::Max),
        ("0", Eof::Zero),
        ("unchanged", Eof::Keep),
        ("-1", Eof::Max),
    ];
    /// The values of `--edge`.
    pub const EDGES: Words<Edge> =
        &[("grow", Edge::Grow), ("stay", Edge::Stay), ("wrap", Edge::Wrap), ("error", Edge::Error)];
    /// The values of `--overflow`.
    pub const OVERFLOWS: Words<Overflow> = &[("wrap", Overflow::Wrap), ("error", Overflow::Error)];
    /// The values of `--io`.
    pub const IOS: Words<Io> =
        &[("bytes", Io::Bytes), ("decimal", Io::Decimal), ("utf8", Io::Utf8)];

    /// Sets the flag of this name, which has no dashes, and says whether there is such a flag. The
    /// error says what is wrong with the value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<bool, String> {
        fn one_of<T: Copy>(words: Words<T>, value: &str) -> Result<Option<T>, String> {
            let found = words.iter().find(|word| word.0 == value).map(|word| Some(word.1));
            found.ok_or_else(|| Vec::from_iter(words.iter().map(|word| word.0)).join(", "))
        }
        let result = match name {
            "cell" => one_of(Self::WIDTHS, value).map(|it| self.width = it),
            "eof" => one_of(Self::EOFS, value).map(|it| self.eof = it),
            "tape" => value.parse().map(|it| self.tape = Some(it)).or(Err("a number".into())),
            "edge" => one_of(Self::EDGES, value).map(|it| self.edge = it),
            "overflow" => one_of(Self::OVERFLOWS, value).map(|it| self.overflow = it),
            "io" => one_of(Self::IOS, value).map(|it| self.io = it),
            "crlf" => {
                self.crlf = true;
                Ok(())
            }
            _ => return Ok(false),
        };
        result.map(|()| true).map_err(|values| format!("--{name} takes {values}, not `{value}`"))
    }

    /// Each flag that is given, as [`MachineFlags::set`] takes it. The value of `crlf` is empty.
    pub fn given(&self) -> Vec<(&'static str, String)> {
        fn word<T: PartialEq>(words: Words<T>, value: Option<T>) -> Option<String> {
            words.iter().find(|word| Some(&word.1) == value.as_ref()).map(|word| word.0.into())
        }
        let flags = [
            ("cell", word(Self::WIDTHS, self.width)),
            ("eof", word(Self::EOFS, self.eof)),
            ("tape", self.tape.map(|cells| cells.to_string())),
            ("edge", word(Self::EDGES, self.edge)),
            ("overflow", word(Self::OVERFLOWS, self.overflow)),
            ("io", word(Self::IOS, self.io)),
            ("crlf", self.crlf.then(String::new)),
        ];
        flags.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    /// Whether no flag is given.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl fmt::Display for MachineFlags {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = self.given().into_iter().map(|(name, value)| format!("--{name} {value}"));
        formatter.write_str(Vec::from_iter(flags).join(" ").trim_end())
    }
}
