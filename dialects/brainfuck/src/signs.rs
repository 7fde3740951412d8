//! What blogs, word processors and input methods make of commands.

/// A character or an escape that may have been commands.
#[derive(Clone, Copy)]
pub struct Sign {
    pub offset: usize,
    pub length: usize,
    /// What it most likely was.
    pub commands: &'static str,
    /// Whether it is a long dash or an arrow, which programs make of one, two or three minus signs.
    pub is_ambiguous: bool,
    /// Whether it is an escape of HTML, of a URL or of JSON.
    pub is_escape: bool,
}

/// The sign at an offset of a text, if there is one.
pub fn at(text: &str, offset: usize) -> Option<Sign> {
    let first = text[offset..].chars().next()?;
    let (sign, length) = match first {
        '&' => entity(&text[offset..])?,
        '%' => hexadecimal(&text[offset..], "%")?,
        '\\' => hexadecimal(&text[offset..], "\\u00")?,
        _ if first.is_ascii() => return None,
        _ => (first, first.len_utf8()),
    };
    let (is_ambiguous, is_escape) = ("–—―→←↔".contains(sign), first.is_ascii());
    Some(Sign { offset, length, commands: commands_for(sign)?, is_ambiguous, is_escape })
}

fn commands_for(sign: char) -> Option<&'static str> {
    Some(match sign {
        // The dashes are read as TeX, WordPress and SmartyPants write them.
        '–' => "--",
        '—' | '―' => "---",
        '…' | '⋯' => "...",
        '‥' => "..",
        '«' | '≪' | '《' => "<<",
        '»' | '≫' | '》' => ">>",
        '→' => "->",
        '←' => "<-",
        '↔' => "<->",
        '±' => "+-",
        '+' | '＋' | '﹢' | '➕' | '˖' => "+",
        '-' | '－' | '﹣' | '−' | '‐' | '‑' | '‒' | '➖' | '˗' | 'ー' => "-",
        '<' | '＜' | '﹤' | '‹' | '〈' | '⟨' | '˂' | '❮' => "<",
        '>' | '＞' | '﹥' | '›' | '〉' | '⟩' | '˃' | '❯' => ">",
        '[' | '［' | '【' | '〔' | '⟦' => "[",
        ']' | '］' | '】' | '〕' | '⟧' => "]",
        '.' | '．' | '﹒' | '․' | '。' => ".",
        ',' | '，' | '﹐' | '‚' | '、' => ",",
        _ => return None,
    })
}

/// The character that a prefix and two digits stand for, as in `%3E` and `\u003e`, and their length.
fn hexadecimal(text: &str, prefix: &str) -> Option<(char, usize)> {
    let digits = text.strip_prefix(prefix)?.get(..2).filter(|it| !it.starts_with('+'))?;
    let character = u8::from_str_radix(digits, 16).ok().filter(u8::is_ascii)?;
    Some((character.into(), prefix.len() + 2))
}

/// The character that an HTML entity stands for, which may have been escaped more than once, and
/// the entity's length.
fn entity(text: &str) -> Option<(char, usize)> {
    const LONGEST: usize = 10;
    let rest = text[1..].trim_start_matches("amp;");
    let name = &rest[..rest.bytes().take(LONGEST).position(|it| it == b';')?];
    let character = match name {
        "lt" | "LT" => '<',
        "gt" | "GT" => '>',
        "plus" => '+',
        "minus" | "hyphen" | "dash" => '-',
        "lsqb" | "lbrack" => '[',
        "rsqb" | "rbrack" => ']',
        "period" => '.',
        "comma" => ',',
        "ndash" => '–',
        "mdash" => '—',
        "hellip" => '…',
        "laquo" => '«',
        "raquo" => '»',
        _ => {
            let digits = name.strip_prefix('#').filter(|it| !it.contains('+'))?;
            let (digits, base) =
                digits.strip_prefix(['x', 'X']).map_or((digits, 10), |it| (it, 16));
            char::from_u32(u32::from_str_radix(digits, base).ok()?)?
        }
    };
    Some((character, text.len() - rest.len() + name.len() + 1))
}
