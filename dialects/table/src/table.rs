//! A table, and what follows from its words.

use brainprism_brainfuck::EXTENDED;
use brainprism_sdk::{Action, Code, Machine, Operand, Word};

pub struct Table {
    /// If so, the words are in lower case.
    pub ignores_case: bool,
    /// Each word, and the commands of Extended Brainfuck that it stands for.
    pub words: &'static [(&'static str, &'static str)],
}

impl Table {
    pub fn machine(&self) -> Machine {
        let has_storage = self.words.iter().any(|it| it.1.contains(['$', '!', '^', '&', '|']));
        Machine { registers: has_storage.into(), ..Machine::CLASSIC }
    }

    pub fn meanings(&self) -> Vec<(&'static str, Vec<Action>)> {
        self.words.iter().map(|&(word, commands)| (word, actions(commands))).collect()
    }

    /// The words that are one action each.
    pub fn plain_words(&self) -> Vec<Word> {
        let plain = |(word, actions): (_, Vec<Action>)| {
            Some((word, *actions.first()?)).filter(|_| actions.len() == 1)
        };
        self.meanings().into_iter().filter_map(plain).collect()
    }

    /// What can stand between any two words, and never makes another word of them.
    pub fn separator(&self) -> String {
        let words = || self.words.iter().map(|it| it.0);
        if words().all(|word| word.chars().count() == 1) {
            return String::new();
        }
        let goes_on = |word: &str| {
            words().any(|it| it.strip_prefix(word).is_some_and(|rest| rest.starts_with(' ')))
        };
        let has_blank_end = words().any(|word| word.trim_ascii() != word);
        if !has_blank_end && !words().any(goes_on) {
            return " ".into();
        }
        let mut marks = ['/', ';', '_', '~'].into_iter().chain('¡'..=char::MAX);
        let mark = marks.find(|&mark| words().all(|word| !word.contains(mark))).unwrap_or_default();
        if has_blank_end { mark.into() } else { format!(" {mark} ") }
    }

    /// If each command is a phrase, the words that they start with. One that is left over may have
    /// put all after it out of step.
    pub fn first_halves(&self) -> Vec<&'static str> {
        let halves =
            Vec::from_iter(self.words.iter().filter_map(|it| Some(it.0.split_once(' ')?.0)));
        let are_all = self.words.iter().all(|word| {
            halves
                .iter()
                .any(|&it| !it.is_empty() && word.0.len() > it.len() && word.0.starts_with(it))
        });
        if are_all { halves } else { Vec::new() }
    }
}

pub fn command(sign: char) -> Option<Action> {
    EXTENDED.iter().find(|word| word.0.starts_with(sign)).map(|word| word.1)
}

/// The actions for some commands, with each run folded. A loop would take a step each time round,
/// so `[-]` is a store.
fn actions(commands: &str) -> Vec<Action> {
    const CLEAR: Action = Action::new(Code::COPY).target(Action::CELL).left(Operand::CONSTANT);
    let (mut actions, mut rest) = (Vec::new(), commands);
    while let Some(sign) = rest.chars().next() {
        let count = if "+-<>".contains(sign) {
            rest.len() - rest.trim_start_matches(sign).len()
        } else {
            1
        };
        let run = command(sign).map(|it| it.value(it.value * count as i32));
        let (action, length) =
            if rest.starts_with("[-]") { (Some(CLEAR), 3) } else { (run, count) };
        actions.extend(action);
        rest = &rest[length..];
    }
    actions
}

/// The text with each letter in lower case, unless that would move the bytes after it.
pub fn in_lower_case(text: &str) -> String {
    let lower = |letter: char| {
        let mut lower = letter.to_lowercase();
        lower
            .next()
            .filter(|it| it.len_utf8() == letter.len_utf8() && lower.len() == 0)
            .unwrap_or(letter)
    };
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.chars().map(lower).collect() }
}
