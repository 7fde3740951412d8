//! Ops to text: each op becomes the operator and the colours under which it does the same.

use std::collections::HashMap;

use brainprism_sdk::abi::OperandKind;
use brainprism_sdk::{Action, Code, Encoding, Op, Operand, Output, Result};

use crate::commands::{CARRY, CLEAR_CARRY, COLOURS, Division, OPERATORS, Pen, clears_carry};
use crate::scopes::{Capitals, Function, Scopes, TOP};
use crate::{MACHINE, SWAP_DIVISION};

/// The longest text that is written. One op can ask for two thousand million commands.
const MOST_BYTES: usize = 1 << 28;

pub fn encode(encoding: &Encoding) -> Result<Output> {
    let swapped = encoding.ops.iter().any(|op| op.code == Code::DIVIDE);
    if swapped {
        SWAP_DIVISION.require(encoding.host);
    }
    let (scopes, functions) = name_functions(encoding)?;
    let mut writer = Writer {
        encoding,
        division: if swapped { Division::Quotient } else { Division::Remainder },
        uses_carry: encoding.ops.iter().any(|op| op.extra == CARRY),
        capitals: scopes.capitals(),
        scopes: &scopes,
        functions,
        scope: TOP,
        opened: TOP,
        pen: Pen::default(),
        text: String::new(),
    };
    let mut rest = encoding.ops;
    while let [op, later @ ..] = rest {
        rest = &rest[writer.write(op, later.first())?..];
    }
    encoding.note_differences(MACHINE);
    encoding.text(writer.text.split_terminator(' '), "")
}

/// For each number that ops know a function by, its scope and its letter.
type Functions = HashMap<i32, (Function, u8)>;

/// A function keeps the letter that its command ends in, if that is free; else it takes turns.
fn name_functions(encoding: &Encoding) -> Result<(Scopes, Functions)> {
    let (mut scopes, mut functions, mut scope) = (Scopes::default(), Functions::new(), TOP);
    for op in encoding.ops {
        if op.code == Code::RETURN {
            scope = scopes.parent(scope);
        } else if op.code == Code::FUNCTION {
            let own = match *encoding.command(op).as_bytes() {
                [b'@' | b'*', letter @ b'a'..=b'z'] => Some(letter),
                _ => None,
            };
            let in_turn = (b'a'..=b'z').cycle().skip(functions.len() % 26).take(26);
            let free = own.into_iter().chain(in_turn).find(|&it| scopes.local(scope, it).is_none());
            let letter = free.ok_or_else(|| encoding.lacks(op, "a scope has only 26 letters"))?;
            scope = scopes.define(scope, letter);
            functions.insert(op.value, (scope, letter));
        }
    }
    Ok((scopes, functions))
}

struct Writer<'a> {
    encoding: &'a Encoding<'a>,
    division: Division,
    /// Whether anything reads the carry. If not, it does not matter what clears it.
    uses_carry: bool,
    scopes: &'a Scopes,
    capitals: Capitals<'a>,
    functions: Functions,
    scope: Function,
    /// The last function whose definition has been written.
    opened: Function,
    pen: Pen,
    /// The commands so far, each with its colour letters before it and a space after.
    text: String,
}

impl Writer<'_> {
    /// Writes the command that starts at `op`, and says how many ops it stands for.
    fn write(&mut self, op: &Op, next: Option<&Op>) -> Result<usize> {
        let pen = self.pen;
        match op.code {
            Code::NOTHING if self.scope == TOP && self.encoding.command(op) == "#" => {
                self.push(pen, b"#");
            }
            Code::NOTHING | Code::LABEL => {}
            Code::RETURN => {
                self.scope = self.scopes.parent(self.scope);
                self.push(pen, b"#");
            }
            Code::FUNCTION => self.open(pen, b'@', op),
            Code::CALL => self.push(pen, &[b'@', self.reference(op)?]),
            Code::CALL_SLOT => self.push(Pen { foreground: self.slot(op, op.left)?, ..pen }, b"@*"),
            Code::SET_SLOT => {
                let pen = Pen { background: self.slot(op, op.target)?, ..pen };
                let opens = |next: &Op| next.code == Code::FUNCTION && next.value == op.value;
                if next.is_some_and(|next| opens(next) && next.steps == 0) {
                    self.open(pen, b'*', op);
                    return Ok(2);
                }
                self.push(pen, &[b'*', self.reference(op)?]);
            }
            Code::COPY if op.left == Operand::CONSTANT => {
                let (cell, set) = (op.target, Action::new(Code::ADD).in_place(op.target));
                let (open, close) = (Action::LOOP.left(cell), Action::END.left(cell));
                for action in [open, set.by(-1), close, set.by(op.value)] {
                    self.operator(action, op, None)?;
                }
            }
            _ => return self.operator(Action::of(op), op, next),
        }
        Ok(1)
    }

    fn operator(&mut self, action: Action, op: &Op, next: Option<&Op>) -> Result<usize> {
        let (unit, count) = action.in_units(&self.encoding.machine);
        let (pen, operator) = self.find(unit).ok_or_else(|| self.encoding.lacks(op, ""))?;
        let count = count as usize * usize::from(op.repeat);
        let cleared =
            clears_carry(operator) && next.is_some_and(|it| Action::of(it) == CLEAR_CARRY);
        if clears_carry(operator) && !cleared && self.uses_carry {
            return Err(self.encoding.lacks(op, "it would clear the carry"));
        }
        if self.text.len() + 2 * count > MOST_BYTES {
            return Err(self.encoding.lacks(op, "the program would be too long"));
        }
        for _ in 0..count {
            self.push(pen, &[operator]);
        }
        Ok(1 + usize::from(cleared))
    }

    /// The operator and colours that do `action`. A colour that does not matter stays as it is.
    fn find(&self, action: Action) -> Option<(Pen, u8)> {
        let colour = |operand: Operand| match operand.kind() {
            OperandKind::Cell(index) if usize::from(index) < COLOURS.len() => Some(index),
            _ => None,
        };
        let background = match action.code {
            Code::LOOP | Code::END => u8::try_from(action.value).ok().filter(|&it| it < 10)?,
            _ => colour(action.target).unwrap_or(self.pen.background),
        };
        let inputs = [action.left, action.right].map(colour);
        inputs.into_iter().flatten().chain([self.pen.foreground]).find_map(|foreground| {
            let pen = Pen { foreground, background };
            let does = |&&operator: &&u8| {
                let candidate = pen.action(operator, self.division);
                candidate.is_some_and(|it| it == action || it.in_units(&MACHINE).0 == action)
            };
            OPERATORS.iter().find(does).map(|&operator| (pen, operator))
        })
    }

    fn slot(&self, op: &Op, operand: Operand) -> Result<u8> {
        match operand.kind() {
            OperandKind::Slot(index) if usize::from(index) < COLOURS.len() => Ok(index),
            _ => Err(self.encoding.lacks(op, "it has only ten slots")),
        }
    }

    fn open(&mut self, pen: Pen, sign: u8, op: &Op) {
        let (function, letter) = self.functions[&op.value];
        (self.scope, self.opened) = (function, function);
        self.push(pen, &[sign, letter]);
    }

    /// The letter, small or capital, that names the op's function from here.
    fn reference(&self, op: &Op) -> Result<u8> {
        let (function, letter) = self.functions[&op.value];
        if function <= self.opened && self.scopes.local(self.scope, letter) == Some(function) {
            Ok(letter)
        } else if self.capitals.resolve(self.scope, letter) == Some(function) {
            Ok(letter.to_ascii_uppercase())
        } else {
            Err(self.encoding.lacks(op, "its function would be out of scope"))
        }
    }

    fn push(&mut self, pen: Pen, command: &[u8]) {
        let letter = |colour: u8| char::from(COLOURS[usize::from(colour)].0);
        if pen.foreground != self.pen.foreground {
            self.text.push(letter(pen.foreground).to_ascii_uppercase());
        }
        if pen.background != self.pen.background {
            self.text.push(letter(pen.background));
        }
        self.pen = pen;
        self.text.extend(command.iter().copied().map(char::from));
        self.text.push(' ');
    }
}
