//! Chooses a source's dialect: by the caller's word, the marker, the extension, or confidence.

use super::registry::{Registry, names};
use super::{Dialect, Loaded, Options, call};
use crate::abi::{self, Code, Confidence, Medium};
use crate::load::{Error, ErrorKind, Source};
use crate::program::{Message, Severity};

impl Registry {
    /// Chooses the dialect of a source, and reads the source in it.
    ///
    /// The dialect is the one that `options` names, or else the one in a picture's marker, or the
    /// one that claims the name's extension, or the one that is surest of the content.
    ///
    /// ```
    /// # use brainprism_runtime as brainprism;
    /// use brainprism::{Options, Registry, Source};
    ///
    /// let source = Source::from_text("open.b", "+\n[-")?;
    /// let error = Registry::bundled().load(&source, &Options::default()).unwrap_err();
    /// assert!(error.to_string().starts_with("open.b:2:1: unmatched `[`"));
    /// # Ok::<(), brainprism::Error>(())
    /// ```
    pub fn load(&self, source: &Source, options: &Options) -> Result<Loaded, Error> {
        if self.waiting.is_empty() {
            return self.read(source, options, Vec::new());
        }
        let (registry, warnings) = self.opened_for(source, options);
        registry.read(source, options, warnings)
    }

    fn read(
        &self,
        source: &Source,
        options: &Options,
        mut remarks: Vec<Message>,
    ) -> Result<Loaded, Error> {
        remarks.extend_from_slice(&source.remarks);
        let chosen = self.choose(source, options, &mut remarks);
        let decoded = chosen
            .and_then(|dialect| dialect.decode(source, &with_marker(source, dialect, options)));
        let cite = |place| source.cite(place);
        let mut loaded = decoded.map_err(|error| error.after(remarks.clone()).cited(cite))?;
        loaded.remarks.splice(..0, remarks);
        if let Some(error) = source.misnamed().filter(|_| options.dialect.is_none()) {
            // The full stop of "404 Not Found." does not make it a program.
            let has = |code| loaded.program.ops().iter().any(|op| op.code == code);
            if !(has(Code::WRITE) && (has(Code::ADD) || has(Code::LOOP))) {
                return Err(error);
            }
            loaded.remarks.push(warning(format!("{}; it is read as text", error.message.text)));
        }
        if loaded.program.ops().is_empty()
            && source.held_text().is_some_and(|it| !it.short.trim().is_empty())
        {
            let text = format!("{} holds no command of {}", source.name(), loaded.dialect.name);
            loaded.remarks.push(warning(text).help("--dialect can have it read as another"));
        }
        Ok(loaded)
    }

    pub(super) fn choose(
        &self,
        source: &Source,
        options: &Options,
        remarks: &mut Vec<Message>,
    ) -> Result<&Dialect, Error> {
        let dialect = match (&options.dialect, &source.marker) {
            (Some(name), _) => return self.find(name),
            (None, Some(marker)) => self.find(&marker.dialect).map_err(|_| {
                let (name, dialect) = (source.name(), &marker.dialect);
                let text = format!("{name} is marked as `{dialect}`, which is not installed");
                Error::new(ErrorKind::Source, text)
                    .help("load that dialect with --plugin, or name another with --dialect")
            })?,
            (None, None) => self.detect(source, options, remarks)?,
        };
        if dialect.medium == Medium::PICTURE && !dialect.has_flag(abi::Dialect::USUAL) {
            let text = format!("reading {} as {}", source.name(), dialect.name);
            remarks.push(Message::new(Severity::Note, text));
        }
        Ok(dialect)
    }

    /// The dialect of a source, if that can be told without any dialect looking at it.
    pub(super) fn evident(&self, source: &Source, options: &Options) -> Option<&Dialect> {
        let marked = source.marker.as_ref().map(|marker| &marker.dialect);
        match (options.dialect.as_ref().or(marked), &claimants(&self.able(source), source)[..]) {
            (Some(name), _) => self.find(name).ok(),
            (None, [only]) => Some(only),
            (None, _) => None,
        }
    }

    /// The dialects of the source's medium. The usual one is first, as the likeliest to end a
    /// search.
    fn able(&self, source: &Source) -> Vec<&Dialect> {
        let mut able: Vec<_> =
            self.dialects.iter().filter(|dialect| dialect.medium == call::medium(source)).collect();
        able.sort_by_key(|dialect| !dialect.has_flag(abi::Dialect::USUAL));
        able
    }

    fn detect(
        &self,
        source: &Source,
        options: &Options,
        remarks: &mut Vec<Message>,
    ) -> Result<&Dialect, Error> {
        let able = self.able(source);
        let claimants = claimants(&able, source);
        if let [only] = claimants[..] {
            return Ok(only);
        }

        let (mut best, mut highest, mut hints) =
            (claimants.first().copied(), Confidence::NO, vec![]);
        for &dialect in if claimants.is_empty() { &able } else { &claimants } {
            match dialect.recognise(source, options) {
                Ok((confidence, notes)) => {
                    hints.extend(notes);
                    if confidence > highest {
                        (best, highest) = (Some(dialect), confidence);
                    }
                }
                Err(error) if error.kind == ErrorKind::Plugin => {
                    remarks.push(warning(error.message.text))
                }
                Err(error) => return Err(error),
            }
            if highest >= Confidence::CERTAIN {
                break;
            }
        }
        best.ok_or_else(|| unrecognised(source, &able, hints))
    }
}

/// Those of the `able` dialects that claim the extension of a source's name.
fn claimants<'a>(able: &[&'a Dialect], source: &Source) -> Vec<&'a Dialect> {
    let extension = source.extension().unwrap_or_default();
    let claims = |it: &&Dialect| it.extensions().any(|its| its.eq_ignore_ascii_case(extension));
    able.iter().copied().filter(claims).collect()
}

/// The caller's options, and under them those of a marker that names `dialect`.
pub(super) fn with_marker(source: &Source, dialect: &Dialect, options: &Options) -> Options {
    let marker = source.marker.iter().filter(|marker| marker.dialect == dialect.name);
    let kept = marker.flat_map(|marker| marker.options.clone());
    Options { dialect: None, values: kept.chain(options.values.clone()).collect() }
}

fn unrecognised(source: &Source, able: &[&Dialect], hints: Vec<Message>) -> Error {
    let text = format!("no dialect recognises {} as a program", source.name());
    let mut error = Error::new(ErrorKind::Source, text);
    for line in hints.into_iter().flat_map(|hint| [hint.text].into_iter().chain(hint.help)) {
        if !error.message.help.contains(&line) {
            error = error.help(line);
        }
    }
    error.help(format!("--dialect can have it read as one of: {}", names(able.iter().copied())))
}

fn warning(text: String) -> Message {
    Message::new(Severity::Warning, text)
}
