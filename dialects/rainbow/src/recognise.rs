//! Tells Rainbow from Brainfuck with comments.

use crate::commands::{COLOURS, OPERATORS};
use crate::decode::comment_length;

/// The first colour or function among commands, if nearly every letter outside the comments means
/// something in Rainbow. Prose soon has an `e` or a `t`, and Ook! a question mark.
pub fn evidence(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let is_colour = |byte: u8| COLOURS.iter().any(|it| it.0 == byte.to_ascii_lowercase());
    let (mut offset, mut first, mut signs, mut strangers) = (0, None, 0, 0);
    let has_return = text.contains('#');
    while let Some(&byte) = bytes.get(offset) {
        let length = match byte {
            b'(' => comment_length(bytes, offset).unwrap_or(bytes.len()),
            b'@' | b'*' => {
                let is_function =
                    has_return && bytes.get(offset + 1).is_some_and(u8::is_ascii_alphabetic);
                first = first.or(is_function.then_some(offset));
                signs += usize::from(is_function);
                2
            }
            _ if is_colour(byte) => {
                let is_at_command =
                    bytes.get(offset + 1).is_some_and(|it| b"+-<>[]{}".contains(it));
                first = first.or(is_at_command.then_some(offset));
                signs += 1;
                1
            }
            b'?' => return None,
            _ => {
                strangers +=
                    usize::from(byte.is_ascii_alphanumeric() && !OPERATORS.contains(&byte));
                1
            }
        };
        offset += length;
    }
    let first = first.filter(|_| signs >= 2 && 10 * strangers <= signs)?;
    // Brainfuck X has `v` for a move, and `r`, `g` and `b` for its planes.
    let is_own = |it: u8| it == b'@' || is_colour(it) && !b"vrgb".contains(&it);
    let is_flat = !text.contains(['v', '^']);
    (is_flat || bytes.iter().any(|&it| is_own(it))).then_some(first)
}
