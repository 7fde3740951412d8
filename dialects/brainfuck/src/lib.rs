//! Brainfuck, and Extended Brainfuck (Type I), which adds a storage cell and nine commands.

#![forbid(unsafe_code)]

use brainprism_sdk::{
    Action, BRAINFUCK, Builder, Code, Confidence, Dialect, Encoder, Machine, Operand, Presenter,
    Result, Source, Word, abi,
};

brainprism_sdk::plugin!(Brainfuck, ExtendedBrainfuck);

struct Brainfuck;

impl Dialect for Brainfuck {
    const NAME: &str = "brainfuck";
    const SUMMARY: &str = "Urban Müller's eight commands";
    const EXTENSIONS: &str = "b bf";
    const FLAGS: u32 = abi::Dialect::USUAL | abi::Dialect::TAKES_RUNS;
    const ENCODER: Option<Encoder> = Some(|it| it.write_words(Machine::CLASSIC, &BRAINFUCK, ""));
    const PRESENTER: Option<Presenter> = Some(|it, easel| easel.words(it.text, &BRAINFUCK));

    fn recognise(_: &Source) -> Confidence {
        Confidence::FALLBACK
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        program.read_words(source.text, &BRAINFUCK);
        Ok(())
    }
}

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

struct ExtendedBrainfuck;

impl ExtendedBrainfuck {
    const MACHINE: Machine = Machine { registers: 1, ..Machine::CLASSIC };
}

impl Dialect for ExtendedBrainfuck {
    const NAME: &str = "extended-brainfuck";
    const SUMMARY: &str = "Brainfuck with a storage cell, bit operations and a halt (Type I)";
    const EXTENSIONS: &str = "ebf";
    const FLAGS: u32 = abi::Dialect::TAKES_RUNS;
    const ENCODER: Option<Encoder> = Some(|it| it.write_words(Self::MACHINE, &EXTENDED, ""));
    const PRESENTER: Option<Presenter> = Some(|it, easel| easel.words(it.text, &EXTENDED));

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        program.machine(Self::MACHINE);
        program.name(STORAGE, "storage");
        program.read_words(source.text, &EXTENDED);
        Ok(())
    }
}
