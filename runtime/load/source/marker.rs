//! What a file says of itself: its dialect, that dialect's options, and its machine.
//!
//! A picture says it in a PNG text chunk, and a text in its first line:
//!
//! ```text
//! #!/usr/bin/env -S brainprism --cell 16 --dialect brainfuck-x -l
//! ```

use crate::program::MachineFlags;

#[derive(Clone, Debug, Default)]
pub(crate) struct Marker {
    pub(crate) dialect: Option<String>,
    /// Options of the dialect, each by its name or its letter. It takes only those that it declares.
    pub(crate) options: Vec<(String, String)>,
    pub(crate) machine: MachineFlags,
}

impl Marker {
    /// The flags that a `#!` line gives to brainprism, if that is what it starts.
    pub(super) fn of_line(line: &str) -> Result<Option<Self>, String> {
        let is_ours = |word: &str| {
            matches!(word.rsplit(['/', '\\', '!']).next(), Some("brainprism" | "brainprism.exe"))
        };
        let spaced = line.replace(char::is_whitespace, " ");
        let Some(command) = spaced.split(' ').position(is_ours) else { return Ok(None) };
        let rest = spaced.splitn(command + 2, ' ').nth(command + 1).unwrap_or_default();
        let words = shlex::split(rest).ok_or("a quotation mark is never closed")?;
        let is_value = |word: &&String| !word.starts_with('-') || word.parse::<i64>().is_ok();
        let (mut marker, mut words) = (Self::default(), words.iter().peekable());
        while let Some(word) = words.next() {
            let (name, attached) = match (word.strip_prefix("--"), word.strip_prefix('-')) {
                (Some(long), _) => long.split_once('=').unwrap_or((long, "")),
                (None, Some(short)) => short.split_at_checked(1).unwrap_or_default(),
                (None, None) => continue,
            };
            let next = words.next_if(|next| attached.is_empty() && is_value(next));
            let value = next.map_or(attached, String::as_str);
            if matches!(name, "dialect" | "d") {
                marker.dialect = Some(value.into());
            } else if !marker.machine.set(name, value)? {
                marker.options.push((name.into(), value.into()));
            }
        }
        Ok(Some(marker))
    }

    /// The marker as flags of the command line.
    pub(crate) fn flags(&self) -> String {
        let dialect = self.dialect.iter().map(|name| format!("--dialect {name}"));
        let options = self.options.iter().map(|(name, value)| match &**value {
            "" => format!("--{name}"),
            _ => format!("--{name}={}", shlex::try_quote(value).unwrap_or_default()),
        });
        let machine = (!self.machine.is_empty()).then(|| self.machine.to_string());
        Vec::from_iter(dialect.chain(options).chain(machine)).join(" ")
    }

    /// The marker as a first line.
    pub(crate) fn line(&self) -> String {
        format!("#!/usr/bin/env -S brainprism {}", self.flags())
    }
}
