//! The commands that the path can reach, and the ways between them.

use std::collections::BTreeMap;

use crate::sheet::{Sheet, State};

pub struct Command {
    pub state: State,
    /// The commands that it leads to: straight on, and for `?`, `&` and `@` past the next cell. A way
    /// with none ends the program.
    pub ways: [Option<u32>; 2],
    /// Whether it is come to other than from the one command straight before it.
    pub is_target: bool,
}

/// Every command, the first one first. One that is crossed two ways comes twice.
pub fn trace(sheet: &Sheet, length: usize) -> Vec<Command> {
    let mut tracer =
        Tracer { sheet, commands: Vec::new(), first: vec![0; length], others: BTreeMap::new() };
    tracer.reach(sheet.start(), true);
    let mut done = 0;
    while let Some(&Command { state, .. }) = tracer.commands.get(done) {
        tracer.commands[done].ways = match sheet.sign(state) {
            b'#' => [None; 2],
            b'?' | b'&' => {
                [tracer.reach(state.next(), false), tracer.reach(state.next().next(), true)]
            }
            b'@' => [tracer.reach(state.next(), true), tracer.reach(state.next().next(), false)],
            b'/' | b'\\' => [tracer.reach(state, true), None],
            _ => [tracer.reach(state.next(), false), None],
        };
        done += 1;
    }
    tracer.commands
}

struct Tracer<'a> {
    sheet: &'a Sheet<'a>,
    commands: Vec<Command>,
    /// For each byte of the text, one more than the number of the first command there; or 0.
    first: Vec<u32>,
    /// Likewise for those that cross a cell another way.
    others: BTreeMap<State, u32>,
}

impl Tracer<'_> {
    fn reach(&mut self, from: State, is_target: bool) -> Option<u32> {
        let state = self.sheet.follow(from)?;
        let mut known = &mut self.first[self.sheet.place(state).x as usize];
        if *known != 0 && self.commands[*known as usize - 1].state != state {
            known = self.others.entry(state).or_default();
        }
        if *known == 0 {
            self.commands.push(Command { state, ways: [None; 2], is_target });
            *known = self.commands.len() as u32;
        } else {
            self.commands[*known as usize - 1].is_target = true;
        }
        Some(*known - 1)
    }
}
