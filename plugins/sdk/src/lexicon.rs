//! Finds a dialect's words in a text.

use crate::{Confidence, Source};

/// Some words, each with a `T`, as a trie.
pub(crate) struct Lexicon<T> {
    /// Node 0 is the root, which no edge leads to.
    nodes: Vec<Node<T>>,
    /// The root's edges, and for a word of one byte that no other starts with, its `T`.
    initials: [(u32, Option<T>); 256],
}

struct Node<T> {
    value: Option<T>,
    edges: Vec<(u16, u32)>,
}

/// The edge for a space inside a word, which takes any white space.
const GAP: u16 = 256;

impl<T> Node<T> {
    #[inline]
    fn next(&self, edge: u16) -> Option<u32> {
        self.edges.iter().find(|it| it.0 == edge).map(|it| it.1)
    }
}

impl<T: Copy> Lexicon<T> {
    pub fn new<'a>(words: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let mut nodes = vec![Node { value: None, edges: Vec::new() }];
        for (word, value) in words.into_iter().filter(|(word, _)| !word.is_empty()) {
            let is_solid =
                |at: usize| word.as_bytes().get(at).is_some_and(|it| !it.is_ascii_whitespace());
            let mut node = 0;
            for (at, byte) in word.bytes().enumerate() {
                let is_gap = byte == b' ' && is_solid(at.wrapping_sub(1)) && is_solid(at + 1);
                let (edge, fresh) = (if is_gap { GAP } else { byte.into() }, nodes.len() as u32);
                let next = nodes[node].next(edge).unwrap_or(fresh);
                if next == fresh {
                    nodes[node].edges.push((edge, fresh));
                    nodes.push(Node { value: None, edges: Vec::new() });
                }
                node = next as usize;
            }
            nodes[node].value.get_or_insert(value);
        }
        let mut initials = [(0, None); 256];
        for &(byte, next) in &nodes[0].edges {
            let node = &nodes[next as usize];
            initials[usize::from(byte)] = (next, node.value.filter(|_| node.edges.is_empty()));
        }
        Self { nodes, initials }
    }

    /// Whether any word starts with a byte.
    #[inline]
    pub fn starts(&self, initial: u8) -> bool {
        self.initials[usize::from(initial)].0 != 0
    }

    /// The word that is this byte alone, unless a longer one starts with it.
    #[inline]
    pub fn unrivalled(&self, initial: u8) -> &Option<T> {
        &self.initials[usize::from(initial)].1
    }

    /// The longest word that `text` starts with, and how much of the text it takes.
    #[inline]
    pub fn first(&self, text: &[u8]) -> Option<(&T, usize)> {
        let node = Some(self.initials[usize::from(*text.first()?)].0).filter(|&it| it != 0)?;
        self.longest(node, 1, text)
    }

    /// As [`Self::first`], where so much of the text has led to a node.
    #[inline]
    fn longest(&self, node: u32, mut length: usize, text: &[u8]) -> Option<(&T, usize)> {
        let (mut next, mut longest) = (Some(node), None);
        while let Some(node) = next.map(|it| &self.nodes[it as usize]) {
            longest = node.value.as_ref().map(|value| (value, length)).or(longest);
            let Some(&byte) = text.get(length) else { break };
            (next, length) = (node.next(byte.into()), length + 1);
            if byte.is_ascii_whitespace()
                && let Some(gap) = node.next(GAP)
            {
                let end = text.len() - text[length..].trim_ascii_start().len();
                if let Some(literal) = next {
                    return self.longer_of([(gap, end), (literal, length)], text).or(longest);
                }
                (next, length) = (Some(gap), end);
            }
        }
        longest
    }

    /// Where one word has a gap, another may have white space of its own.
    #[cold]
    fn longer_of(&self, ways: [(u32, usize); 2], text: &[u8]) -> Option<(&T, usize)> {
        let words = ways.into_iter().filter_map(|(node, length)| self.longest(node, length, text));
        words.max_by_key(|word| word.1)
    }

    /// How much of `text` comes before its first word.
    #[inline]
    pub fn comment_length(&self, text: &[u8]) -> usize {
        let mut length = 0;
        loop {
            length += text[length..].iter().take_while(|&&it| !self.starts(it)).count();
            let rest = &text[length..];
            if rest.first().is_none_or(|&it| self.unrivalled(it).is_some())
                || self.first(rest).is_some()
            {
                return length;
            }
            length += 1;
        }
    }

    /// Each word in `text`, with its offset and its length.
    pub fn all(&self, text: &[u8]) -> impl Iterator<Item = (T, usize, usize)> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end + self.comment_length(&text[end..]);
            let (&value, length) = self.first(&text[start..])?;
            end = start + length;
            Some((value, start, length))
        })
    }
}

impl Source<'_> {
    /// The start of the text, which is enough to tell its dialect by. Places in it are true even if
    /// the text has been shortened.
    pub fn sample(&self) -> &str {
        const LENGTH: usize = 16 << 10;
        let first_run = self.host.runs().first().map_or(LENGTH, |run| run.offset as usize);
        let mut ends = (0..=first_run.min(LENGTH).min(self.text.len())).rev();
        ends.find_map(|end| self.text.get(..end)).unwrap_or_default()
    }

    /// How sure it is that the text is written in `words`. They must far outnumber the commands of
    /// Brainfuck beside them, and be most of the text, or else be many and long.
    pub fn confidence_in<T>(&self, words: &[(&str, T)]) -> Confidence {
        let is_sign = |byte: &&u8| b"+-<>[]".contains(byte);
        let is_telling = |word: &&str| !word.bytes().all(|it| b"+-<>[]., ".contains(&it));
        let lexicon =
            Lexicon::new(words.iter().map(|it| it.0).filter(is_telling).map(|it| (it, ())));
        let text = self.sample().as_bytes();
        let found = Vec::from_iter(lexicon.all(text).map(|(_, at, length)| &text[at..][..length]));
        if found.len() < 2 {
            return Confidence::NO;
        }
        let in_words = || found.iter().copied().flatten();
        let other_signs = text.iter().filter(is_sign).count() - in_words().filter(is_sign).count();
        let is_visible = |byte: &&u8| !byte.is_ascii_whitespace();
        let (covered, visible) =
            (in_words().filter(is_visible).count(), text.iter().filter(is_visible).count());
        let stand_out = 2 * covered > visible || found.len() >= 16 && covered >= 6 * found.len();
        if stand_out && found.len() >= 4 * other_signs {
            Confidence::LIKELY
        } else {
            Confidence::NO
        }
    }
}
