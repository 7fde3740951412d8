//! What blogs, word processors and input methods make of commands.

/// A character or an HTML entity that may have been commands.
#[derive(Clone, Copy)]
pub struct Sign {
    pub offset: usize,
    pub length: usize,
    /// What it most likely was.
    pub commands: &'static str,
    /// Whether it is a long dash or an arrow, which programs make of one, two or three minus signs.
    pub is_ambiguous: bool,
    pub is_entity: bool,
}

/// The sign at an offset of a text, if there is one.
pub fn at(text: &str, offset: usize) -> Option<Sign> {
    let first = text[offset..].chars().next()?;
    let (sign, length) = match first {
        '&' => entity(&text[offset..])?,
        _ if first.is_ascii() => return None,
        _ => (first, first.len_utf8()),
    };
    let (is_ambiguous, is_entity) = ("–—―→←↔".contains(sign), first == '&');
    Some(Sign { offset, length, commands: commands_for(sign)?, is_ambiguous, is_entity })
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
