//! Boolfuck: Brainfuck on single bits, which it also reads and writes.

#![forbid(unsafe_code)]

use brainprism_brainfuck::prose;
use brainprism_sdk::{
    Action, BRAINFUCK, Builder, Code, Confidence, Dialect, Encoder, Encoding, Machine, Output,
    Presenter, Result, Source, Word, abi,
};

brainprism_sdk::plugin!(Boolfuck);

/// Each cell holds 0 or 1.
const MACHINE: Machine = Machine { widths: 8, ..Machine::CLASSIC };

const WORDS: [Word; 7] = [
    (">", Action::RIGHT),
    ("<", Action::LEFT),
    ("+", Action::new(Code::XOR).in_place(Action::CELL).by(1)),
    (";", Action::new(Code::WRITE_BIT).left(Action::CELL)),
    (",", Action::new(Code::READ_BIT).target(Action::CELL)),
    ("[", Action::LOOP),
    ("]", Action::END),
];

struct Boolfuck;

impl Dialect for Boolfuck {
    const NAME: &str = "boolfuck";
    const SUMMARY: &str = "Brainfuck on a tape of bits";
    const EXTENSIONS: &str = "boolf boolfuck";
    const FLAGS: u32 = abi::Dialect::TAKES_RUNS;
    const ENCODER: Option<Encoder> =
        Some(|it| it.write_words(MACHINE, &WORDS, "").or_else(|_| emulate(it)));
    const PRESENTER: Option<Presenter> = Some(|it, easel| easel.words(it.text, &WORDS));

    /// Its code prints by `;`, and has no use for Brainfuck's `-` and `.`.
    fn recognise(source: &Source) -> Confidence {
        if !source.text.contains(';') {
            return Confidence::NO;
        }
        let mut first = None;
        for (start, word) in prose::words(source.text).filter(|it| prose::is_code(it.1, ";")) {
            // A lone dash or a rule belongs to a comment.
            if word.contains(['-', '.']) && !word.trim_matches('-').is_empty() {
                return Confidence::NO;
            }
            let is_print = word.contains(';') && !word.trim_matches(';').is_empty();
            first = first.or(word.find(';').filter(|_| is_print).map(|at| start + at));
        }
        let is_bare =
            !source.text.contains(['-', '.']) && !source.text.contains(char::is_alphabetic);
        match first.or(source.text.find(';').filter(|_| is_bare)) {
            Some(offset) if is_bare || !source.text.contains("[-") => source.claim(offset),
            _ => Confidence::NO,
        }
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        program.machine(MACHINE);
        program.read_words(source.text, &WORDS);
        Ok(())
    }
}

/// Writes a program that works on bytes. Each takes eleven bits: a flag, which the pointer rests on;
/// a zero; the byte from its lowest bit; and a carry.
fn emulate(encoding: &Encoding) -> Result<Output> {
    let [on, back] = [">", "<"].map(|step| move |count| step.repeat(count));
    let each_bit = |command: &str| format!(">{}{}", format!(">{command}").repeat(8), back(9));
    let (invert, count_up) = (each_bit("+"), ">>[>]+<[+<]<");
    let increment = format!("{count_up}{}[+]{}", on(10), back(10));
    // Negating a byte carries just when it is zero, and negating it again puts it back.
    let flag_unless_carry = format!("+{}[+{}+{}]{}", on(10), back(10), on(10), back(10));
    let test = format!("{invert}{count_up}{flag_unless_carry}{invert}{increment}");
    let decrement = format!("{invert}{increment}{invert}");
    let texts = [
        on(11),
        back(11),
        increment,
        decrement,
        each_bit(";"),
        each_bit(","),
        format!("{test}[+"),
        format!("{test}]"),
    ];
    let spelled = encoding.spell(MACHINE, &BRAINFUCK)?;
    encoding.text(spelled.iter().flat_map(|&word| texts[usize::from(word)].matches(|_| true)), "")
}
