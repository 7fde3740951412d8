//! pbrain: Brainfuck with procedures, which are defined and called by the number in the cell.

#![forbid(unsafe_code)]

use brainprism_brainfuck::prose;
use brainprism_sdk::{
    Action, BRAINFUCK, Builder, Code, Confidence, Dialect, Easel, Encoder, Machine, Message, Place,
    Presenter, Result, Source, Word, text_place,
};

brainprism_sdk::plugin!(Pbrain);

const DEFINE: Action = Action::new(Code::BIND).left(Action::CELL);
const RETURN: Action = Action::new(Code::RETURN);
const CALL: Action = Action::new(Code::CALL_BOUND).left(Action::CELL);

struct Pbrain;

impl Dialect for Pbrain {
    const NAME: &str = "pbrain";
    const SUMMARY: &str = "Brainfuck with procedures, which the cell gives a number";
    const EXTENSIONS: &str = "pb pbrain";
    const ENCODER: Option<Encoder> = Some(|it| it.write_words(Machine::CLASSIC, &BRAINFUCK, ""));
    const PRESENTER: Option<Presenter> = Some(present);

    /// Comments in Brainfuck have parentheses and colons too, but they have words in them.
    fn recognise(source: &Source) -> Confidence {
        let text = source.text;
        if !text.contains(':') || !text.contains('(') {
            return Confidence::NO;
        }
        let (mut in_code, mut in_prose, mut has_call, mut first) = (0, 0, false, None);
        for (start, word) in prose::words(text) {
            let signs = word.matches(['(', ')', ':']).count();
            if !prose::is_code(word, "():") {
                in_prose += signs;
                continue;
            }
            in_code += signs;
            has_call |= word.contains(':');
            let opens_code = |at: &usize| {
                let next = text[*at + 1..].trim_start().bytes().next();
                next.is_some_and(|it| prose::is_command(it) || b"(:".contains(&it))
            };
            first = first.or(word.find('(').map(|at| start + at).filter(opens_code));
        }
        let is_balanced = text.matches('(').count() == text.matches(')').count();
        match first.filter(|_| has_call && is_balanced) {
            Some(offset) if in_prose == 0 => return source.claim(offset),
            Some(offset) if in_code > 2 * in_prose => {
                let doubt = "this `(` begins a procedure in pbrain, but is a comment in Brainfuck";
                source.host.warn(Message::new(doubt).at(source.place(offset, 1)));
            }
            _ => {}
        }
        Confidence::NO
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        program.bracket_help("a loop must end in the procedure that it begins in");
        // The open procedures, each with a number that its label and its loops have too.
        let (mut open, mut count) = (Vec::<(i32, Place)>::new(), 0);
        for (offset, name) in
            source.text.match_indices(['+', '-', '<', '>', '.', ',', '[', ']', '(', ')', ':'])
        {
            let (place, scope) = (text_place(offset, 1), open.last().map_or(0, |it| it.0));
            match name {
                "(" => {
                    count += 1;
                    open.push((count, place));
                    program.push(name, DEFINE.value(count), place);
                    program.also(Action::jump(count));
                    program.also(Action::new(Code::FUNCTION).value(count));
                }
                ")" => {
                    open.pop().ok_or_else(|| {
                        unmatched(name, "ends a procedure that was never begun", place)
                    })?;
                    program.push(name, RETURN, place);
                    program.also(Action::label(scope));
                }
                "[" => program.push(name, Action::LOOP.value(scope), place),
                "]" => program.push(name, Action::END.value(scope), place),
                _ => program.push(
                    name,
                    BRAINFUCK.iter().find(|it| it.0 == name).map_or(CALL, |it| it.1),
                    place,
                ),
            }
        }
        open.first().map_or(Ok(()), |it| {
            Err(unmatched("(", "begins a procedure that is never ended", it.1))
        })
    }
}

fn unmatched(name: &str, problem: &str, place: Place) -> Message {
    Message::new(format!("unmatched `{name}`: it {problem}"))
        .at(place)
        .help("in pbrain a comment cannot have parentheses")
}

fn present(source: &Source, easel: &Easel) {
    const OWN: [Word; 3] = [("(", DEFINE), (")", RETURN), (":", CALL)];
    BRAINFUCK.iter().for_each(|(word, action)| easel.word(word, &action.describe()));
    let helps = ["define the cell's procedure", "end a procedure", "call the cell's procedure"];
    OWN.iter().zip(helps).for_each(|((word, _), help)| easel.word(word, help));
    easel.spans(source.text, &[&BRAINFUCK[..], &OWN].concat());
}
