//! SNUSP: Brainfuck's six simple commands on a path that mirrors turn, with calls and rows of memory.
//!
//! [`sheet`] leads from one command to the next, [`path`] finds them all, and this file strings them
//! together with jumps, in which the host finds the loops. [`layout`] goes the other way.

#![forbid(unsafe_code)]

mod layout;
mod path;
mod recognise;
mod sheet;

use brainprism_sdk::{
    Action, BRAINFUCK, Builder, Code, Confidence, Declaration, Dialect, Encoder, Flag, Machine,
    Message, Result, Shape, Source,
};

use path::Command;
use sheet::Sheet;

brainprism_sdk::plugin!(Snusp);

const MODULAR: Flag = Flag::new("modular", "Bloated SNUSP's `:`, `;`, `&` and `%` are comments");

struct Snusp;

impl Dialect for Snusp {
    const NAME: &str = "snusp";
    const SUMMARY: &str = "Brainfuck on a path of mirrors and skips, with calls";
    const EXTENSIONS: &str = "snusp";
    const ENCODER: Option<Encoder> = Some(layout::encode);
    const OPTIONS: &[Declaration] = &[MODULAR.declare()];

    fn recognise(source: &Source) -> Confidence {
        // A whole path tells more than the single signs by which other dialects claim a sheet.
        let claim = |offset| Confidence(source.claim(offset).0 + 1);
        recognise::evidence(source.text).map_or(Confidence::NO, claim)
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        let sheet = Sheet::new(source.text, !MODULAR.get(source.host));
        let commands = path::trace(&sheet, source.text.len());
        let find = |signs: &[u8]| commands.iter().find(|it| signs.contains(&sheet.sign(it.state)));
        if let Some(&Command { state, .. }) = find(b"&%") {
            let what = if sheet.sign(state) == b'&' {
                "`&` starts a thread"
            } else {
                "`%` makes a random number"
            };
            return Err(Message::new(format!("{what} in Bloated SNUSP, which is not run here"))
                .at(sheet.place(state))
                .help("if it is part of a comment, pass --modular"));
        }
        if find(b":;").is_some() {
            program.machine(Machine { shape: Shape::GRID, ..Machine::CLASSIC });
        }
        if !commands.is_empty() {
            Writer { sheet: &sheet, commands: &commands, program }.write();
        }
        Ok(())
    }
}

/// The label of the end of the program. A command's label is its number, as is an `@`'s function.
const END: i32 = -1;

fn label(way: Option<u32>) -> i32 {
    way.map_or(END, |command| command as i32)
}

struct Writer<'a, 'h> {
    sheet: &'a Sheet<'a>,
    commands: &'a [Command],
    program: &'a mut Builder<'h>,
}

impl Writer<'_, '_> {
    fn aside(&mut self, action: Action, command: u32) {
        let state = self.commands[command as usize].state;
        self.program.aside(self.sheet.name(state), action, self.sheet.place(state));
    }

    fn write(&mut self) {
        let mut pending = self.functions();
        pending.push(0);
        let mut is_written = vec![false; self.commands.len()];
        while let Some(start) = pending.pop() {
            let mut next = Some(start).filter(|&it| !is_written[it as usize]);
            while let Some(number) = next {
                is_written[number as usize] = true;
                let onward = self.command(number, &mut pending);
                next = onward.filter(|&it| !is_written[it as usize]);
                if next.is_none() {
                    self.aside(Action::jump(label(onward)), number);
                }
            }
        }
        self.aside(Action::label(END), 0);
    }

    /// Opens a function for each `@`, and gives the commands that they start with. A call may run
    /// any of the code, so each body is all of it.
    fn functions(&mut self) -> Vec<u32> {
        let calls = (0..).zip(self.commands).filter(|it| self.sheet.sign(it.1.state) == b'@');
        let calls = Vec::from_iter(calls.map(|(number, call)| (number, call.ways[0])));
        if !calls.is_empty() {
            self.aside(Action::jump(0), 0);
        }
        for &(number, entry) in &calls {
            self.aside(Action::new(Code::FUNCTION).value(number as i32), number);
            self.aside(Action::jump(label(entry)), number);
        }
        calls.into_iter().filter_map(|(_, entry)| entry).collect()
    }

    /// Appends one command, and says where the path goes on.
    fn command(&mut self, number: u32, pending: &mut Vec<u32>) -> Option<u32> {
        let Command { state, ways: [on, past], is_target } = self.commands[number as usize];
        if is_target {
            self.aside(Action::label(number as i32), number);
        }
        let name = self.sheet.name(state);
        let (action, onward) = match name {
            "?" => {
                pending.extend(past);
                (Action::new(Code::JUMP_IF_ZERO).left(Action::CELL).value(label(past)), on)
            }
            "@" => (Action::new(Code::CALL).value(number as i32), past),
            ":" => (Action::new(Code::MOVE_ROW).in_place(Action::CELL).value(-1), on),
            ";" => (Action::new(Code::MOVE_ROW).in_place(Action::CELL).value(1), on),
            "#" => (Action::new(Code::LEAVE), None),
            // What is no command is the mirror that stands for a circle with none.
            _ => (BRAINFUCK.iter().find(|it| it.0 == name).map_or(Action::NOTHING, |it| it.1), on),
        };
        self.program.push(name, action, self.sheet.place(state));
        onward
    }
}
