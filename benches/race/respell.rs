//! Other spellings of a Brainfuck program. An optimiser that understands loops runs them all at
//! one speed; one that matches their text does not.

/// Exchanges `<` and `>`.
pub fn mirrored(commands: &str) -> String {
    let mirror = |command| match command {
        '<' => '>',
        '>' => '<',
        other => other,
    };
    commands.chars().map(mirror).collect()
}

/// Moves the count of each copy loop to its other end (`[->+<]` and `[>+<-]` change places), and
/// opens other countdowns with a detour that cancels out (`[->` becomes `[>+<->-`).
pub fn respelt(commands: &str) -> String {
    let mut pieces = commands.split('[');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let new = reordered(piece).or_else(|| padded(piece));
        result.push('[');
        result.push_str(new.as_deref().unwrap_or(piece));
    }
    result
}

/// `piece` is the text between one `[` and the next.
fn reordered(piece: &str) -> Option<String> {
    let (body, rest) = piece.split_once(']')?;
    // Additions commute, and a balanced body starts and ends on the same cell.
    if body.contains(['.', ',']) || body.matches('<').count() != body.matches('>').count() {
        return None;
    }
    match body.strip_prefix('-') {
        Some(body) => Some(format!("{body}-]{rest}")),
        None => Some(format!("-{}]{rest}", body.strip_suffix('-')?)),
    }
}

fn padded(piece: &str) -> Option<String> {
    [("->", ">+<->-"), ("-<", "<+>-<-")]
        .into_iter()
        .find_map(|(plain, detour)| Some(format!("{detour}{}", piece.strip_prefix(plain)?)))
}
