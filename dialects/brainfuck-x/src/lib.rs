//! Brainfuck X, or Braindraw: Brainfuck on a grid whose three planes are a picture's red, green
//! and blue.

#![forbid(unsafe_code)]

use brainprism_brainfuck::prose;
use brainprism_brainfuck::reader::{self, BANG, RESTORE};
use brainprism_sdk::{
    Action, BRAINFUCK, Builder, Code, Confidence, Declaration, Dialect, Encoder, Encoding, Flag,
    Machine, Message, Output, Presenter, Result, Shape, Source, Word, abi, text_place,
};

brainprism_sdk::plugin!(BrainfuckX);

const MACHINE: Machine = Machine { shape: Shape::GRID, planes: 3, widths: 8, ..Machine::CLASSIC };

const COLOR_STAR: Flag = Flag::new("colorstar", "`*` goes to the next colour plane (the default)");
const COLOR_LETTERS: Flag =
    Flag::new("colorletters", "`r`, `g` and `b` pick the colour plane, and `*` is a comment");

/// The two ways of changing planes. A program uses one or the other.
#[derive(Clone, Copy)]
enum Mode {
    Star,
    Letters,
}

impl Mode {
    fn words(self) -> Vec<Word> {
        let go = |code, value| Action::new(code).in_place(Action::CELL).value(value);
        let rows = [("^", go(Code::MOVE_ROW, -1)), ("v", go(Code::MOVE_ROW, 1))];
        let pick = |plane| go(Code::SET_PLANE, plane);
        let planes: &[Word] = match self {
            Self::Star => &[("*", go(Code::MOVE_PLANE, 1))],
            Self::Letters => &[("r", pick(0)), ("g", pick(1)), ("b", pick(2))],
        };
        [&BRAINFUCK[..], &rows, planes].concat()
    }

    /// A warning at the first character that would be a command in the other mode.
    fn doubt(self, text: &str) -> Option<Message> {
        let (others, problem, help): (&[u8], _, _) = match self {
            Self::Star => (
                b"rgb",
                "the code may require color letters",
                "pass -l (--colorletters) if `r`, `g` and `b` are meant to pick the plane",
            ),
            Self::Letters => (
                b"*",
                "the code may require color stars",
                "leave out -l (--colorletters) if `*` is meant to change the plane",
            ),
        };
        let offset = text.bytes().position(|byte| others.contains(&byte))?;
        Some(Message::new(problem).at(text_place(offset, 1)).help(help))
    }
}

struct BrainfuckX;

impl Dialect for BrainfuckX {
    const NAME: &str = "brainfuck-x";
    const SUMMARY: &str = "Brainfuck on a grid of three colour planes, which makes a picture";
    const EXTENSIONS: &str = "bfx";
    const FLAGS: u32 = abi::Dialect::WARNS_OF_SHORT_INPUT;
    const OPTIONS: &[Declaration] = &[
        COLOR_STAR.declare(),
        COLOR_LETTERS.declare().short('l'),
        BANG.declare(),
        RESTORE.declare(),
    ];
    const ENCODER: Option<Encoder> = Some(encode);
    const PRESENTER: Option<Presenter> = Some(|source, easel| {
        let has_letters = COLOR_LETTERS.get(source.host) && !COLOR_STAR.get(source.host);
        easel.words(source.text, &if has_letters { Mode::Letters } else { Mode::Star }.words());
    });

    /// It is plain if its signs stand among commands, and never in prose, where they would run too.
    fn recognise(source: &Source) -> Confidence {
        const SIGNS: [char; 3] = ['^', 'v', '*'];
        let text = source.sample();
        let words = Vec::from_iter(prose::code_words(text, "^v*rgb"));
        let Some(first) = words.iter().find_map(|(start, word)| Some(start + word.find(SIGNS)?))
        else {
            return Confidence::NO;
        };
        let in_code: usize = words.iter().map(|it| it.1.matches(SIGNS).count()).sum();
        let in_prose = prose::words(text)
            .any(|(_, word)| word.contains(SIGNS) && !prose::is_code(word, "^v*rgb"));
        let has_prose = text.contains(|it: char| it.is_lowercase() && !"vrgb".contains(it));
        match !in_prose && (in_code > 1 || !has_prose) {
            true => source.claim(first),
            false => Confidence::NO,
        }
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        let host = source.host;
        let mode = match (COLOR_STAR.get(host), COLOR_LETTERS.get(host)) {
            (false, true) => Mode::Letters,
            (true, true) => {
                let both = "--colorstar and --colorletters cannot both be used; using color star";
                host.warn(Message::new(both));
                Mode::Star
            }
            (_, false) => Mode::Star,
        };
        if let Some(doubt) = mode.doubt(source.text) {
            host.warn(doubt);
        }
        program.machine(MACHINE);
        reader::read(source, program, &mode.words())
    }
}

/// Which plane a star reaches is known only at run time, so the program decides the mode.
fn encode(encoding: &Encoding) -> Result<Output> {
    let picks_planes = encoding.ops.iter().any(|op| op.code == Code::SET_PLANE);
    if picks_planes {
        COLOR_LETTERS.require(encoding.host);
    }
    let mode = if picks_planes { Mode::Letters } else { Mode::Star };
    encoding.write_words(MACHINE, &mode.words(), "")
}
