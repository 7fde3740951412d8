//! Brainfuck, plain, packed and extended.
//!
//! All three go through the [`reader`]. [`prose`] tells code from comments, for the dialects that must
//! know whether a sign is meant as a command.

#![forbid(unsafe_code)]

mod conventions;
mod counts;
mod extended;
mod packed;
pub mod prose;
pub mod reader;
mod repair;
mod signs;

use brainprism_sdk::{
    BRAINFUCK, Builder, Confidence, Declaration, Dialect, Encoder, Machine, Presenter, Result,
    Source, abi, brainfuck_in,
};

use counts::{COUNTS, Counts};
pub use extended::{EXTENDED, STORAGE};
use reader::{BANG, RESTORE};

brainprism_sdk::plugin!(Brainfuck, extended::ExtendedBrainfuck, packed::PackedBrainfuck);

struct Brainfuck;

impl Dialect for Brainfuck {
    const NAME: &str = "brainfuck";
    const SUMMARY: &str = "Urban Müller's eight commands";
    const EXTENSIONS: &str = "b bf";
    const FLAGS: u32 = abi::Dialect::USUAL | abi::Dialect::TAKES_RUNS;
    const OPTIONS: &[Declaration] = &[BANG.declare(), COUNTS.declare(), RESTORE.declare()];
    const ENCODER: Option<Encoder> = Some(|it| it.write_words(Machine::CLASSIC, &BRAINFUCK, ""));
    const PRESENTER: Option<Presenter> = Some(|it, easel| easel.words(it.text, &BRAINFUCK));

    /// Its relatives hold its commands too, so it takes only what none of them claims.
    fn recognise(source: &Source) -> Confidence {
        let doubt = conventions::counts(source);
        let is_said = BANG.get(source.host) || COUNTS.get(source.host).is_some();
        match brainfuck_in(source.text.as_bytes()) {
            Some(offset) => _ = source.claim(offset),
            None if is_said || doubt.is_some() || !prose::is_foreign(source.text) => {}
            None if repair::needed(source, "").is_ok_and(|it| it.is_empty()) => {
                return Confidence::NO;
            }
            None => {}
        }
        doubt.into_iter().for_each(|doubt| source.host.warn(doubt));
        Confidence::FALLBACK
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        if !source.host.is_dialect_named() {
            conventions::counts(source).into_iter().for_each(|doubt| source.host.warn(doubt));
            conventions::bang(source).into_iter().for_each(|hint| source.host.note(hint));
        }
        reader::read_counted(source, program, &BRAINFUCK, Counts::given(source.host))
    }
}
