//! The machine's options as the page holds them: in the command line's words.

use brainprism_report::{EDGES, EOFS, IOS, OVERFLOWS, WIDTHS, word_for};
use brainprism_runtime::abi::Shape;
use brainprism_runtime::{Program, Settings};
use serde::{Deserialize, Serialize};

use crate::wire::{Answer, Refusal};

/// An empty word leaves the matter to the dialect. With no word at all, the command line's holds.
#[derive(Deserialize, Serialize)]
pub struct Choices {
    cell: Option<String>,
    eof: Option<String>,
    tape: Option<String>,
    edge: Option<String>,
    overflow: Option<String>,
    io: Option<String>,
    /// Any word but the empty one is yes.
    crlf: Option<String>,
}

impl Choices {
    pub fn of(settings: &Settings) -> Self {
        fn word<T: PartialEq>(table: &[(&'static str, T)], value: Option<T>) -> Option<String> {
            value.map(|it| word_for(table, &it).into())
        }
        Self {
            cell: word(WIDTHS, settings.width),
            eof: word(EOFS, Some(settings.eof).filter(|&it| it != Settings::default().eof)),
            tape: settings.tape.map(|cells| cells.to_string()),
            edge: word(EDGES, settings.edge),
            overflow: word(OVERFLOWS, settings.overflow),
            io: word(IOS, settings.io),
            crlf: settings.crlf.then(|| "yes".into()),
        }
    }

    /// The command line's `settings`, changed as far as the program allows. A choice outlives the
    /// document, and the page greys out those that the next dialect has no use for.
    pub fn applied(self, mut settings: Settings, program: &Program) -> Answer<Settings> {
        fn choose<T: Copy>(setting: &mut Option<T>, table: &[(&str, T)], word: Option<String>) {
            let find = |word| table.iter().find(|entry| entry.0 == word).map(|entry| entry.1);
            *setting = word.as_deref().map_or(*setting, find);
        }
        let mut eof = Some(settings.eof);
        choose(&mut eof, EOFS, self.eof);
        settings.eof = eof.unwrap_or(Settings::default().eof);
        choose(&mut settings.width, WIDTHS, Some(self.cell.unwrap_or_default()));
        choose(&mut settings.edge, EDGES, self.edge);
        choose(&mut settings.overflow, OVERFLOWS, self.overflow);
        choose(&mut settings.io, IOS, self.io);
        settings.crlf = self.crlf.map_or(settings.crlf, |word| !word.is_empty());
        if let Some(word) = self.tape {
            let cells = (!word.is_empty()).then(|| word.parse()).transpose();
            settings.tape =
                cells.map_err(|_| Refusal::new("the tape's length must be a whole number"))?;
        }
        settings.width = settings.width.filter(|&width| program.allows(width));
        if program.machine().shape == Shape::GRID {
            (settings.tape, settings.edge) = (None, None);
        }
        Ok(settings)
    }
}
