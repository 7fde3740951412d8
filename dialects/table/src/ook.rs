//! Ook! and Blub, in which each command is a pair of [cries](crate::cries).

use std::marker::PhantomData;

use brainprism_sdk::{
    Action, Builder, Code, Colour, Confidence, Dialect, Easel, Encoder, Machine, Presenter, Result,
    Source, Word, text_place,
};

use crate::cries::{self, Cry};

/// What sets one of the two apart.
pub trait Animal {
    const NAME: &str;
    const SUMMARY: &str;
    const WORD: &str;
    /// For each pair of marks, in the order of [`Cry::mark`].
    const COMMANDS: [Word; 9];
    /// Whether it claims a text in this word, which is not its own.
    fn adopts(word: &str) -> bool;
}

macro_rules! commands {
    ($word:literal) => {
        commands!($word: "." "." INCREMENT, "." "?" RIGHT, "." "!" READ, "?" "." LEFT, "?" "?" NOTHING,
            "?" "!" END, "!" "." WRITE, "!" "?" LOOP, "!" "!" DECREMENT)
    };
    ($word:literal: $($first:literal $second:literal $action:ident),+) => {
        [$((concat!($word, $first, " ", $word, $second), Action::$action)),+]
    };
}

pub struct OrangUtan;

impl Animal for OrangUtan {
    const NAME: &str = "ook";
    const SUMMARY: &str = "Ook!, which is Brainfuck for orang-utans";
    const WORD: &str = "ook";
    const COMMANDS: [Word; 9] = commands!("Ook");

    fn adopts(word: &str) -> bool {
        word != Fish::WORD
    }
}

pub struct Fish;

impl Animal for Fish {
    const NAME: &str = "blub";
    const SUMMARY: &str = "Ook! for fish";
    const WORD: &str = "blub";
    const COMMANDS: [Word; 9] = commands!("Blub");

    fn adopts(_: &str) -> bool {
        false
    }
}

pub struct Cries<A>(PhantomData<A>);

impl<A: Animal> Cries<A> {
    fn command([first, second]: &[Cry; 2]) -> Word {
        A::COMMANDS[3 * first.mark + second.mark]
    }

    /// The text's word, its cries in pairs, and the first that has no partner.
    fn read(text: &str) -> (String, Vec<Cry>, Option<Cry>) {
        let word = cries::word_of(text, A::WORD);
        let mut all = cries::of_word(text, &word);
        let lone = cries::drop_lone(text, &mut all);
        (word, all, lone)
    }

    fn present(source: &Source, easel: &Easel) {
        A::COMMANDS.iter().for_each(|(name, action)| easel.word(name, &action.describe()));
        for pair in Self::read(source.text).1.as_chunks().0 {
            let place = text_place(pair[0].start, pair[1].end - pair[0].start);
            easel.span(place, Self::command(pair).1.code, [Colour::NONE; 2]);
        }
    }
}

impl<A: Animal> Dialect for Cries<A> {
    const NAME: &'static str = A::NAME;
    const SUMMARY: &'static str = A::SUMMARY;
    const EXTENSIONS: &'static str = A::NAME;
    const ENCODER: Option<Encoder> = Some(|it| it.write_words(Machine::CLASSIC, &A::COMMANDS, " "));
    const PRESENTER: Option<Presenter> = Some(Self::present);

    fn recognise(source: &Source) -> Confidence {
        let (word, all, _) = Self::read(source.sample());
        let pairs = all.as_chunks::<2>().0;
        let has = |code| pairs.iter().any(|pair| Self::command(pair).1.code == code);
        // A row of dots is Brainfuck, and so is a row of one word in a comment.
        let is_program = has(Code::WRITE) && has(Code::ADD) || has(Code::LOOP) && has(Code::END);
        if word != A::WORD && !(is_program && A::adopts(&word)) {
            return Confidence::NO;
        }
        // With no word, the first full stop is a command of Brainfuck too, and so is no evidence.
        if let Some(cry) = all.iter().find(|cry| word.is_empty() && cry.mark != 0) {
            source.claim(cry.start);
        }
        let confidence = source.confidence_by(pairs.iter().map(|[a, b]| a.start..b.end));
        // A table that has the other word is surer.
        Confidence(confidence.0.saturating_sub((word != A::WORD).into()))
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        let (_, all, lone) = Self::read(source.text);
        if let Some(Cry { start, end, .. }) = lone.filter(|_| !source.host.is_dialect_named()) {
            return Err(crate::no_partner(text_place(start, end - start)));
        }
        let pairs = all.as_chunks::<2>().0;
        let mut rest = pairs;
        while let [pair, ..] = rest {
            // Like commands at even distances make one op.
            let (start, length) = (pair[0].start, pair[1].end - pair[0].start);
            let pitch = rest.get(1).map_or(0, |next| next[0].start - start);
            let is_alike = |(index, other): &(usize, &[Cry; 2])| {
                let (from, to) = (other[0].start, start + (index + 1) * pitch);
                Self::command(other) == Self::command(pair)
                    && from == start + index * pitch
                    && source.text.get(other[1].end..to).is_some_and(|it| it.trim().is_empty())
            };
            let count = rest.iter().enumerate().take_while(is_alike).count().max(1);
            let (name, action) = Self::command(pair);
            let place = text_place(start, if count > 1 { pitch } else { length });
            program.push_run(name, action, place, count as u32);
            rest = &rest[count..];
        }
        Ok(())
    }
}
