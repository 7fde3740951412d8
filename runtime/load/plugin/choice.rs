//! Chooses the dialect that a source is read in.
//!
//! | the source | is read in |
//! |---|---|
//! | is given a dialect by the caller | that one, to the letter |
//! | has a marker or an extension that names one | that one, with a warning if the content is plainly another's |
//! | has neither | the one whose content it plainly is; or else it is refused |

use super::registry::{Registry, names};
use super::verdict::{Claim, Verdict};
use super::{Dialect, Options, call};
use crate::abi::{self, Confidence, Medium, Op, Place};
use crate::load::{Error, ErrorKind, Source};
use crate::program::{Message, Program, Severity};

/// What chose a source's dialect.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ground {
    Caller,
    Marker,
    Extension,
    Content,
}

impl Registry {
    pub(super) fn choose(
        &self,
        source: &Source,
        options: &Options,
        remarks: &mut Vec<Message>,
    ) -> Result<(&Dialect, Ground), Error> {
        let (dialect, ground, rival) = match self.named(source, options)? {
            Some((dialect, ground)) => (dialect, ground, None),
            None => self.recognised(source, options, remarks)?,
        };
        // A user can see a text's extension or first line, but not a picture's marker.
        let is_hidden =
            ground == Ground::Content || ground == Ground::Marker && source.picture().is_some();
        if is_hidden && !dialect.has_flag(abi::Dialect::USUAL) || rival.is_some() {
            let mut text = format!("reading {} as {}", source.name(), dialect.name);
            text.extend(
                rival.map(|it| format!("; it is a program with --dialect {} too", it.name)),
            );
            remarks.push(Message::new(Severity::Note, text));
        }
        Ok((dialect, ground))
    }

    /// The dialect of a source, if that can be told without a look at its content.
    pub(super) fn named(
        &self,
        source: &Source,
        options: &Options,
    ) -> Result<Option<(&Dialect, Ground)>, Error> {
        if let Some(name) = &options.dialect {
            let ground = if options.is_presumed { Ground::Extension } else { Ground::Caller };
            return Ok(Some((self.find(name)?, ground)));
        }
        if let Some(name) = source.marker.as_ref().and_then(|marker| marker.dialect.as_ref()) {
            let text = format!("{} is marked as `{name}`, which is not installed", source.name());
            let missing = Error::new(ErrorKind::Source, text)
                .help("load that dialect with --plugin, or name another with --dialect");
            return Ok(Some((self.find(name).or(Err(missing))?, Ground::Marker)));
        }
        Ok(match self.claimants(source)[..] {
            [only] => Some((only, Ground::Extension)),
            _ => None,
        })
    }

    /// Goes by the content. If several dialects claim the extension, it is one of those.
    fn recognised(
        &self,
        source: &Source,
        options: &Options,
        remarks: &mut Vec<Message>,
    ) -> Result<(&Dialect, Ground, Option<&Dialect>), Error> {
        let claimants = self.claimants(source);
        let is_empty = source.held_text().is_some_and(|text| text.short.trim().is_empty());
        if let Some(error) = source.misnamed().filter(|_| is_empty) {
            return Err(error);
        }
        let asked = if claimants.is_empty() { self.able(source) } else { claimants };
        match Verdict::on(source, &asked, &options.over(source, None), remarks)? {
            Verdict::Sure(claim, rival) => Ok((claim.dialect, Ground::Content, rival)),
            Verdict::Ambiguous(claims) => Err(ambiguous(source, &claims)),
            Verdict::None(hints) => Err(unrecognised(source, &asked, hints)),
        }
    }

    /// A warning, if a source that was read in `dialect` is plainly another's. `program` is what came of
    /// it, unless it was refused.
    pub(super) fn misnomer(
        &self,
        (source, dialect, ground): (&Source, &Dialect, Ground),
        options: &Options,
        program: Option<&Program>,
    ) -> Option<Message> {
        let named_by = match (ground, dialect.medium) {
            (Ground::Extension, Medium::TEXT) => "extension",
            (Ground::Marker, Medium::PICTURE) => "marker",
            _ => return None,
        };
        let (head, mut asked) = (source.head(), self.able(source));
        asked.sort_by_key(|it| it.name != dialect.name);
        let options = options.over(source, Some(dialect));
        let verdict = Verdict::on(head.as_ref().unwrap_or(source), &asked, &options, &mut vec![]);
        let Ok(Verdict::Sure(claim, _)) = verdict else { return None };
        let is_strong = claim.confidence > Confidence::FALLBACK;
        let start = (is_strong && dialect.medium == Medium::TEXT).then(Place::default);
        let place = claim.evidence().or(start).filter(|_| claim.dialect.name != dialect.name)?;
        // Evidence that is a command in this reading too tells nothing against it.
        let covers = |op: Op| (op.x..op.place().advanced(op.repeat.into()).x).contains(&place.x);
        let is_telling = match program {
            Some(program) if dialect.medium == Medium::TEXT => !program.each_op().any(covers),
            _ => is_strong,
        };
        let (name, other) = (dialect.name, claim.dialect.name);
        let text = format!("this looks like {other}, but the {named_by} has it read as {name}");
        let mut warning = Message::new(Severity::Warning, text).help(format!(
            "`--dialect {other}` reads it so, and `--dialect {name}` says that this is meant"
        ));
        warning.place = Some(place);
        is_telling.then_some(warning)
    }

    /// The dialects of the source's medium. The usual one is first, as the likeliest to end a
    /// search.
    fn able(&self, source: &Source) -> Vec<&Dialect> {
        let mut able: Vec<_> =
            self.dialects.iter().filter(|dialect| dialect.medium == call::medium(source)).collect();
        able.sort_by_key(|dialect| !dialect.has_flag(abi::Dialect::USUAL));
        able
    }

    /// Those of the able dialects that claim the extension of a source's name.
    pub(super) fn claimants(&self, source: &Source) -> Vec<&Dialect> {
        let extension = source.extension().unwrap_or_default();
        let claims = |it: &&Dialect| it.extensions().any(|its| its.eq_ignore_ascii_case(extension));
        self.able(source).into_iter().filter(claims).collect()
    }
}

fn ambiguous(source: &Source, claims: &[Claim]) -> Error {
    let candidates = names(claims.iter().map(|claim| claim.dialect));
    let mut message = claims.iter().find_map(Claim::doubt).cloned().unwrap_or_else(|| {
        Message::new(Severity::Error, "its content fits more than one dialect equally well")
    });
    message.severity = Severity::Error;
    if message.place.is_none() {
        message.text = format!("{}: {}", source.name(), message.text);
    }
    let help = format!("say what it is with --dialect; it could be: {candidates}");
    Error::of(ErrorKind::Source, message).help(help)
}

fn unrecognised(source: &Source, asked: &[&Dialect], hints: Vec<Message>) -> Error {
    let text = format!("no dialect recognises {} as a program", source.name());
    let mut error = source.misnamed().unwrap_or(Error::new(ErrorKind::Source, text));
    for hint in hints {
        error.message.place = error.message.place.or(hint.place);
        for line in [hint.text].into_iter().chain(hint.help) {
            if !error.message.help.contains(&line) {
                error = error.help(line);
            }
        }
    }
    error.help(format!("--dialect can have it read as one of: {}", names(asked.iter().copied())))
}
