//! Extended Brainfuck (Type I), which adds a storage cell and nine commands.

use brainprism_sdk::{
    Action, BRAINFUCK, Builder, Code, Confidence, Declaration, Dialect, Encoder, Machine, Message,
    Operand, Presenter, Result, Source, Word, abi,
};

use crate::prose;
use crate::reader::{self, RESTORE};

/// The one cell that Extended Brainfuck has beside its tape.
pub const STORAGE: Operand = Operand::register(0);

/// Extended Brainfuck's commands, of which the first eight are [`BRAINFUCK`].
pub const EXTENDED: [Word; 17] = {
    const fn on_cell(code: Code) -> Action {
        Action::new(code).in_place(Action::CELL)
    }
    let [right, left, increment, decrement, write, read, open, close] = BRAINFUCK;
    [
        right,
        left,
        increment,
        decrement,
        write,
        read,
        open,
        close,
        ("@", Action::new(Code::HALT)),
        ("$", Action::new(Code::COPY).target(STORAGE).left(Action::CELL)),
        ("!", Action::new(Code::COPY).target(Action::CELL).left(STORAGE)),
        ("}", on_cell(Code::SHIFT_RIGHT).by(1)),
        ("{", on_cell(Code::SHIFT_LEFT).by(1)),
        ("~", on_cell(Code::XOR).by(-1)),
        ("^", on_cell(Code::XOR).right(STORAGE)),
        ("&", on_cell(Code::AND).right(STORAGE)),
        ("|", on_cell(Code::OR).right(STORAGE)),
    ]
};

const TYPE_ONE: &str = "@$!}{~^&|";
const TYPE_TWO: &str = "?()*/=_%";
const ALL_TYPES: &str = "@$!}{~^&|?()*/=_%XxMmLl:0123456789ABCDEF";

pub(crate) struct ExtendedBrainfuck;

impl ExtendedBrainfuck {
    const MACHINE: Machine = Machine { registers: 1, ..Machine::CLASSIC };
}

impl Dialect for ExtendedBrainfuck {
    const NAME: &str = "extended-brainfuck";
    const SUMMARY: &str = "Brainfuck with a storage cell, bit operations and a halt (Type I)";
    const EXTENSIONS: &str = "ebf";
    const FLAGS: u32 = abi::Dialect::TAKES_RUNS;
    const OPTIONS: &[Declaration] = &[RESTORE.declare()];
    const ENCODER: Option<Encoder> = Some(|it| it.write_words(Self::MACHINE, &EXTENDED, ""));
    const PRESENTER: Option<Presenter> = Some(|it, easel| easel.words(it.text, &EXTENDED));

    /// One sign may be a debugger's mark, or a `!` before input. Storage that is both set and used is
    /// not, and nor are shifts that are no pair of braces.
    fn recognise(source: &Source) -> Confidence {
        let signs = [TYPE_ONE, TYPE_TWO].concat();
        let words = Vec::from_iter(prose::code_words(source.sample(), &signs));
        let count =
            |signs: &[char]| words.iter().map(|it| it.1.matches(signs).count()).sum::<usize>();
        let uses_storage =
            count(&['$']) > 0 && count(&['!', '^', '&', '|', '=', '*', '_', '%']) > 0;
        let has_braces = source.sample().contains('{') && source.sample().contains('}');
        let shifts =
            count(&['{', '}']) > 0 && (!has_braces || count(&['{']).abs_diff(count(&['}'])) > 1);
        let inverts = words.iter().any(|it| it.1.contains('~') && !it.1.contains("~~"));
        let is_sign = |it: char| TYPE_ONE.contains(it);
        let in_prose =
            source.sample().matches(is_sign).count() - count(&Vec::from_iter(TYPE_ONE.chars()));
        match words.iter().find_map(|(start, word)| Some(start + word.find(is_sign)?)) {
            Some(first) if uses_storage || (shifts || inverts) && in_prose == 0 => {
                source.claim(first)
            }
            _ => Confidence::NO,
        }
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        if let Some(error) = later_command(source).filter(|_| !source.host.is_dialect_named()) {
            return Err(error);
        }
        program.machine(Self::MACHINE);
        program.name(STORAGE, "storage");
        reader::read(source, program, &EXTENDED)
    }
}

/// An error at the first command of Type II or III that stands among other commands.
fn later_command(source: &Source) -> Option<Message> {
    let is_later = |it: char| ALL_TYPES[TYPE_ONE.len()..].contains(it);
    // Parentheses that pair up only group the code, or hold a comment.
    let are_paired = source.text.matches('(').count() == source.text.matches(')').count();
    let is_meant = |it: char| is_later(it) && !(are_paired && "()".contains(it));
    let commands = |word: &str| {
        word.bytes()
            .filter(|&it| prose::is_telling(it) || TYPE_ONE.contains(char::from(it)))
            .count()
    };
    // A number with a full stop or a sign is prose: `3.`, `-1.`.
    let words = prose::code_words(source.text, ALL_TYPES).filter(|(_, word)| commands(word) > 1);
    // A sign that stands alone is a command if the text has no comment that it could belong to.
    let has_prose = source.text.contains(char::is_alphabetic);
    let alone = prose::words(source.text)
        .filter(|it| !has_prose && it.1.len() == 1 && TYPE_TWO.contains(it.1));
    let offset = words.chain(alone).find_map(|(start, word)| Some(start + word.find(is_meant)?))?;
    let sign = &source.text[offset..=offset];
    let kind = if TYPE_TWO.contains(sign) { "II" } else { "III" };
    Some(
        Message::new(format!(
            "`{sign}` is a command of Extended Type {kind}, and only Type I is run"
        ))
        .at(source.place(offset, 1))
        .help("if it is a comment, say so with `--dialect extended-brainfuck`"),
    )
}
