//! The text as a rectangle of characters, and the path through it.

use std::borrow::Cow;

use brainprism_sdk::{Place, text_place};

/// A cell, and the way that the path crosses it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    row: i32,
    column: i32,
    down: i8,
    right: i8,
}

impl State {
    /// Whether the path has come here from `start` with no turn.
    pub fn is_in_line_with(self, start: Self) -> bool {
        self == Self { column: self.column, ..start }
    }

    pub fn next(self) -> Self {
        Self {
            row: self.row + i32::from(self.down),
            column: self.column + i32::from(self.right),
            ..self
        }
    }
}

pub struct Sheet<'a> {
    text: &'a str,
    /// Each line's offset in the text, and a byte for each of its characters.
    lines: Vec<(usize, Cow<'a, [u8]>)>,
    width: usize,
    /// The signs that are commands.
    commands: &'static [u8],
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str, is_bloated: bool) -> Self {
        let lines = lines(text).scan(0, |offset, line| {
            let start = std::mem::replace(offset, *offset + line.len());
            let line = line.trim_end_matches(['\r', '\n']);
            let narrowed = || {
                line.chars()
                    .map(|it| if it.is_ascii() { it as u8 } else { b' ' })
                    .collect::<Cow<_>>()
            };
            Some((start, if line.is_ascii() { line.as_bytes().into() } else { narrowed() }))
        });
        let lines = Vec::from_iter(lines);
        let width = lines.iter().map(|line| line.1.len()).max().unwrap_or(0);
        let commands: &[u8] = if is_bloated { b"+-<>.,?@#:;&%" } else { b"+-<>.,?@#" };
        Self { text, lines, width, commands }
    }

    /// The first `$`, or else the top left corner.
    pub fn start(&self) -> State {
        let mut dollars = (0..).zip(&self.lines).filter_map(|(row, line)| {
            Some((row, line.1.iter().position(|&it| it == b'$')? as i32))
        });
        let (row, column) = dollars.next().unwrap_or_default();
        State { row, column, down: 0, right: 1 }
    }

    fn cell(&self, state: State) -> Option<u8> {
        let (line, column) = (self.lines.get(state.row as usize)?, state.column as usize);
        (column < self.width).then(|| line.1.get(column).copied().unwrap_or(b' '))
    }

    pub fn sign(&self, state: State) -> u8 {
        self.cell(state).unwrap_or(b' ')
    }

    pub fn place(&self, state: State) -> Place {
        let ((start, cells), column) = (&self.lines[state.row as usize], state.column as usize);
        let line = &self.text[*start..];
        let offset = match cells {
            Cow::Borrowed(_) => column,
            Cow::Owned(_) => line.chars().take(column).map(char::len_utf8).sum(),
        };
        text_place(start + offset, 1)
    }

    pub fn name(&self, state: State) -> &'a str {
        &self.text[self.place(state).x as usize..][..1]
    }

    /// The first command from a cell on, that cell included, unless the path leaves the sheet.
    ///
    /// A path that goes round for ever with no
    /// command arrives at one of its mirrors, which is the same wherever it was joined.
    pub fn follow(&self, mut state: State) -> Option<State> {
        // Brent's search for a cycle, over the mirrors.
        let (mut mark, mut least, mut mirrors) = (None, state, 0_u64);
        while let Some(sign) = self.cell(state) {
            let State { down, right, .. } = state;
            match sign {
                _ if self.commands.contains(&sign) => return Some(state),
                b'!' => state = state.next(),
                b'/' | b'\\' if mark == Some(state) => return Some(least),
                b'/' | b'\\' => {
                    mirrors += 1;
                    (mark, least) = if mirrors.is_power_of_two() {
                        (Some(state), state)
                    } else {
                        (mark, least.min(state))
                    };
                    (state.down, state.right) =
                        if sign == b'/' { (-right, -down) } else { (right, down) };
                }
                _ if down == 0 => state.column += i32::from(right) * self.plain_after(state),
                _ => {}
            }
            state = state.next();
        }
        None
    }

    /// About how many cells after this one, along its row, are the same: lanes can be very long.
    fn plain_after(&self, state: State) -> i32 {
        const CHUNK: usize = 16;
        let (line, column) = (&self.lines[state.row as usize].1, state.column as usize);
        let Some(&sign) = line.get(column) else { return 0 };
        let is_same = |chunk: &&[u8; CHUNK]| **chunk == [sign; CHUNK];
        let chunks = match state.right {
            1 => line[column + 1..].as_chunks().0.iter().take_while(is_same).count(),
            _ => line[..column].as_rchunks().1.iter().rev().take_while(is_same).count(),
        };
        (chunks * CHUNK) as i32
    }
}

/// Each line with its end, which is a CR, an LF or both.
fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    let has_returns = text.contains('\r');
    std::iter::from_fn(move || {
        let end = if has_returns { text.find(['\r', '\n']) } else { text.find('\n') };
        let end = end.map_or(text.len(), |at| at + 1 + usize::from(text[at..].starts_with("\r\n")));
        let line;
        (line, text) = text.split_at(end);
        Some(line).filter(|line| !line.is_empty())
    })
}
