//! The my-dialect dialect. Every word that is not in the table is a comment.

use brainprism_sdk::{Action, Builder, Dialect, Encoder, Machine, Result, Source, Word};

const WORDS: &[Word] = &[
    ("RIGHT", Action::RIGHT),
    ("LEFT", Action::LEFT),
    ("UP", Action::INCREMENT),
    ("DOWN", Action::DECREMENT),
    ("SAY", Action::WRITE),
    ("ASK", Action::READ),
    ("WHILE", Action::LOOP),
    ("AGAIN", Action::END),
];

struct Language;

impl Dialect for Language {
    const NAME: &str = "my-dialect";
    const SUMMARY: &str = "Brainfuck in words";
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    const EXTENSIONS: &str = "my-dialect";
    const ENCODER: Option<Encoder> = Some(|it| it.write_words(Machine::CLASSIC, WORDS, " "));

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        program.read_words(source.text, WORDS);
        Ok(())
    }
}

brainprism_sdk::plugin!(Language);
brainprism_sdk::export!(plugin);

#[cfg(test)]
mod tests;
