//! A command that the user names by where it stands.

use brainprism_runtime::abi::Place;
use brainprism_runtime::observe::{self, Command};
use brainprism_runtime::{Message, Severity};

use crate::output::failure::{Failure, Result, Status};
use brainprism_report::Subject;

#[derive(Clone, Copy)]
pub struct Position {
    numbers: [u32; 2],
    /// A colon for a text, and a comma for a picture.
    separator: char,
}

pub fn position(text: &str) -> std::result::Result<Position, &'static str> {
    let parse = |separator| {
        let (first, second) = text.split_once(separator)?;
        let numbers = [first.trim().parse().ok()?, second.trim().parse().ok()?];
        Some(Position { numbers, separator })
    };
    parse(':').or(parse(',')).ok_or("give LINE:COLUMN, as in 3:14, or in a picture X,Y, as in 12,3")
}

impl Position {
    /// The place of the command here, which was given as the value of `flag`.
    pub fn resolve(self, flag: &str, subject: &Subject) -> Result<Place> {
        let Self { numbers: [first, second], separator } = self;
        let refusal = |problem: &str| format!("{flag} {first}{separator}{second} {problem}");
        let (wanted, medium) = match subject.source.picture() {
            None => (':', "is a pixel, but the program is a text: give LINE:COLUMN"),
            Some(_) => (',', "is a line and column, but the program is a picture: give X,Y"),
        };
        if separator != wanted {
            return Err(Failure::new(Status::Usage, refusal(medium)));
        }
        // A giant has too many commands to measure the distance to each.
        let offset = subject.offset_of(first, second);
        let is_there = subject.locate(Place { x: offset as u32, ..Place::default() })
            == format!("{first}:{second}");
        let byte = offset..offset + usize::from(is_there && separator == ':');
        if let Some(command) =
            observe::first_commands(&subject.loaded.program, std::slice::from_ref(&byte))
                .first()
                .filter(|_| !byte.is_empty())
        {
            return Ok(command.place);
        }
        match observe::nearest(&subject.loaded.program, &subject.source, self.numbers) {
            Some((command, true)) => Ok(command.place),
            Some((Command { place, name }, false)) => {
                let at = subject.locate(place);
                let text = refusal(&format!("is on no command; the nearest is `{name}` at {at}"));
                let mut message = Message::new(Severity::Error, text);
                message.place = Some(place);
                let failure = Failure::of(Status::Usage, &message, Some(&subject.source));
                Err(failure.help(format!(
                    "for that one, {} {flag} {at}",
                    if flag.starts_with('-') { "pass" } else { "type" }
                )))
            }
            None => Err(Failure::new(Status::Usage, refusal("is on no command: there are none"))),
        }
    }
}
