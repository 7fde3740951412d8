//! Puts off opening the bundled libraries, which takes as long as a short program does.
//!
//! Until a source needs one, its linked-in copy says what its flags and extensions are.

use std::borrow::Cow;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::io::ErrorKind::NotFound;
use std::path::PathBuf;

use super::bundled::BUNDLED;
use super::registry::Waiting;
use super::search::{installed_places, libraries, users_places};
use super::{Dialect, Options, Origin, Registry, descriptor};
use crate::load::Source;
use crate::program::{Message, Severity};

impl Waiting {
    fn at(path: PathBuf) -> Option<Self> {
        let name =
            path.file_name()?.to_str()?.strip_prefix(DLL_PREFIX)?.strip_suffix(DLL_SUFFIX)?;
        let (_, linked_in) = BUNDLED.into_iter().find(|bundled| bundled.0 == name)?;
        Some(Self { path, linked_in })
    }

    fn offers(&self, dialect: &Dialect) -> bool {
        // SAFETY: the SDK made the descriptor.
        let own = unsafe { descriptor::read((self.linked_in)(), &Origin::BuiltIn) };
        own.is_ok_and(|own| own.iter().any(|it| it.name == dialect.name))
    }
}

impl Registry {
    /// The [bundled](Self::bundled) dialects, if a [search](Self::search) would find no libraries
    /// but their own, installed with the executable.
    ///
    /// Nothing is opened yet. [`Registry::load`] opens the library of the dialect that it reads a
    /// source in; or all of them, if the choice is up to the source's content.
    ///
    /// # Safety
    ///
    /// As for [`Registry::open`], for each library.
    pub unsafe fn installed() -> Option<Self> {
        let found_in = |places: Vec<(PathBuf, &str)>| {
            let found = places.into_iter().map(|(place, word)| match libraries(&place, word) {
                Err(error) if error.kind() == NotFound => Some(Vec::new()),
                listed => listed.ok(),
            });
            found.collect::<Option<Vec<_>>>().map(|lists| lists.concat())
        };
        found_in(users_places()).filter(Vec::is_empty)?;
        let waiting = found_in(installed_places())?.into_iter().map(Waiting::at);
        Some(Self { waiting: waiting.collect::<Option<_>>()?, ..Self::bundled() })
    }

    /// A registry with the waiting libraries that `source` needs, and a warning for each failure.
    pub(super) fn opened_for(
        &self,
        source: &Source,
        options: &Options,
    ) -> (Cow<'_, Self>, Vec<Message>) {
        if self.waiting.is_empty() {
            return (Cow::Borrowed(self), Vec::new());
        }
        let mut registry = self.clone();
        let waiting = std::mem::take(&mut registry.waiting);
        let evident = self.named(source, options).ok().flatten().map(|(dialect, _)| dialect);
        let mut warnings = Vec::new();
        for library in waiting.iter().filter(|it| evident.is_none_or(|dialect| it.offers(dialect)))
        {
            if !registry.has_opened_namesake(&library.path) {
                // SAFETY: the caller of `installed` vouched for the library.
                let failure = unsafe { registry.open(&library.path) }.err();
                warnings.extend(failure.map(|it| it.message));
            }
        }
        warnings.iter_mut().for_each(|warning| warning.severity = Severity::Warning);
        (Cow::Owned(registry), warnings)
    }
}
