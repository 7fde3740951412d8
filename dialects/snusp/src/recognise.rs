//! Tells a sheet of SNUSP from Brainfuck, and from other texts that have slashes.

use brainprism_sdk::brainfuck_in;

use crate::path;
use crate::sheet::Sheet;

/// The first command that shows a text to be SNUSP: one that is reached by a turn, or is SNUSP's
/// alone. The path must also reach much of the text's arithmetic, and the text have no loop of
/// Brainfuck.
pub fn evidence(text: &str) -> Option<usize> {
    let has_loop = |at: usize| matches!(text.as_bytes()[at], b'[' | b']');
    if !['$', '\\', '@'].iter().any(|&it| text.contains(it))
        || text.contains("[-]")
        || brainfuck_in(text.as_bytes()).is_some_and(has_loop)
    {
        return None;
    }
    let sheet = Sheet::new(text, true);
    let (commands, start) = (path::trace(&sheet, text.len()), sheet.start());
    let signs = Vec::from_iter(commands.iter().map(|it| sheet.sign(it.state)));
    let has = |wanted: &[u8]| signs.iter().any(|it| wanted.contains(it));
    let is_own = |sign| match sign {
        b'@' => has(b"#"),
        b'?' | b':' | b';' => sheet.sign(start) == b'$',
        _ => false,
    };
    let first = commands
        .iter()
        .find(|it| !it.state.is_in_line_with(start) || is_own(sheet.sign(it.state)))?;
    // Code is in rows of signs, where other languages have each sign between names.
    let offsets = commands.iter().map(|it| sheet.place(it.state).x as usize);
    let is_word = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_alphanumeric);
    let in_words = offsets.filter(|&at| is_word(at.wrapping_sub(1)) || is_word(at + 1)).count();
    let is_sum = |sign: &&u8| b"+-<>".contains(sign);
    let (reached, all) =
        (signs.iter().filter(is_sum).count(), text.as_bytes().iter().filter(is_sum).count());
    (has(b"+-,") && signs.len() > 3 * in_words && signs.len() >= 3 && 3 * reached >= all)
        .then(|| sheet.place(first.state).x as usize)
}
