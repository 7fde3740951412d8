//! Bounds the length of the word that can start at each spot of a text, in linear time.
//!
//! Without this, a long word that nearly matches everywhere would be tried in full at every spot. The
//! bound comes from the Aho-Corasick automaton of the reversed words, run over the text backwards.

use std::collections::{HashMap, VecDeque};

/// For each length of the rest of a text, the most bytes that a word can take from its start.
pub(crate) struct Lookahead(Vec<u32>);

impl Lookahead {
    /// If any word `has_gaps`, all stretches of white space count as alike.
    pub fn new<'a>(words: impl Iterator<Item = &'a str>, has_gaps: bool, text: &str) -> Self {
        let is_blank = |it: char| has_gaps && is_blank(it);
        let words = words.map(|word| word.trim_matches(is_blank));
        let automaton = Automaton::new(words.map(|word| symbols(word, is_blank).map(|it| it.1)));
        let (mut bounds, mut state) = (vec![0; text.len() + 1], 0);
        // Where each symbol so far starts, and whether it is a blank. A word may end in blanks.
        let mut starts = vec![(text.len(), false)];
        for (start, symbol) in symbols(text, is_blank) {
            state = automaton.next(state, symbol);
            let (next, _) = starts[starts.len() - 1];
            starts.push((start, is_blank(symbol)));
            let after = starts.len() - 1 - automaton.longest[state];
            let end = match starts[after] {
                _ if is_blank(symbol) => next + bounds[text.len() - next] as usize,
                (_, true) => starts[after - 1].0,
                (end, false) => end,
            };
            (start..next).for_each(|at| bounds[text.len() - at] = end.saturating_sub(at) as u32);
        }
        Self(bounds)
    }

    /// As much of the rest of the text as a word can take.
    pub fn cut<'a>(&self, rest: &'a [u8]) -> &'a [u8] {
        &rest[..self.0[rest.len()] as usize]
    }
}

/// Whether a character is white space. A no-break space of a legacy code page has been decoded as
/// U+FFFD.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == char::REPLACEMENT_CHARACTER
}

/// The characters from the last to the first, with their offsets. A stretch of blanks is one space.
fn symbols(text: &str, is_blank: impl Fn(char) -> bool) -> impl Iterator<Item = (usize, char)> {
    text.char_indices().rev().filter_map(move |(offset, character)| match is_blank(character) {
        true => (!text[..offset].ends_with(&is_blank)).then_some((offset, ' ')),
        false => Some((offset, character)),
    })
}

/// State 0 is the start.
#[derive(Default)]
struct Automaton {
    edges: HashMap<(usize, char), usize>,
    /// For each state, the state of its longest proper suffix.
    fallbacks: Vec<usize>,
    /// For each state, the length of the longest word that ends there.
    longest: Vec<usize>,
}

impl Automaton {
    fn new(words: impl Iterator<Item = impl Iterator<Item = char>>) -> Self {
        let (mut this, mut children) = (Self { longest: vec![0], ..Self::default() }, vec![vec![]]);
        for word in words {
            let (mut state, mut length) = (0, 0);
            for symbol in word {
                length += 1;
                state = *this.edges.entry((state, symbol)).or_insert_with(|| {
                    let child = children.len();
                    children[state].push((symbol, child));
                    children.push(Vec::new());
                    this.longest.push(0);
                    child
                });
            }
            this.longest[state] = length;
        }
        this.fallbacks = vec![0; children.len()];
        let mut pending = VecDeque::from_iter(children[0].iter().map(|it| it.1));
        while let Some(state) = pending.pop_front() {
            for &(symbol, child) in &children[state] {
                let fallback = this.next(this.fallbacks[state], symbol);
                this.fallbacks[child] = fallback;
                this.longest[child] = this.longest[child].max(this.longest[fallback]);
                pending.push_back(child);
            }
        }
        this
    }

    fn next(&self, mut state: usize, symbol: char) -> usize {
        loop {
            match self.edges.get(&(state, symbol)) {
                Some(&next) => return next,
                None if state == 0 => return 0,
                None => state = self.fallbacks[state],
            }
        }
    }
}
