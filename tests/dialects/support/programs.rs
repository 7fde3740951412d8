//! Generates source programs.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

pub const GREETING: &str =
    "++++++++[>+++++++++>+++++++++++++>+<<<-]>.>+.>++.,[.,]<<[->+<]>>>+++--.";

/// Commands, and the phrases that optimisers look for, with spaces between.
pub const BRAINFUCK: &str = "+ + - - > > < < . . , [ ] +++++ [-] [->+<] [-<<+++>>] [>] [<] [.-]";
pub const EXTENDED: &str = "$ $ ! ! { } ~ ^ & | [}] [{] [$>^<-] [@]";
pub const RAINBOW: &str = "R r G g K k Rr Gg Kk Rg Gr Ww Kr> Rg> + + +++++ - > < . . , \
    a s m d ! & | ^ { } k[ k] r[ r] g[ g] Rr[-] Rr[Gg+Rr-] Gg[>] Rr[Gka.Rr-]";
pub const FUNCTIONS: &str = "@a @a @b @b # # # # @A @B *a *b *A @* @*";
pub const GRID: &str = "^ ^ v v [v] [^] [-v+^] [->^++v<]";
pub const STARS: &str = "* * [*] [-*+**]";
pub const LETTERS: &str = "r g b r[-g+r] b[g]";

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for others.
pub fn seeded() -> Config {
    let config = Config { failure_persistence: None, ..Config::default() };
    match config.rng_seed {
        RngSeed::Random => Config { rng_seed: RngSeed::Fixed(1), ..config },
        RngSeed::Fixed(_) => config,
    }
}

/// Balanced programs made of the phrases in `vocabularies`.
pub fn made_of(vocabularies: &[&'static str]) -> impl Strategy<Value = String> + use<> {
    let phrases: Vec<_> = vocabularies.iter().flat_map(|it| it.split_whitespace()).collect();
    prop::collection::vec(select(phrases), 0..80).prop_map(|phrases| balanced(&phrases))
}

/// A lone bracket may have a colour before it, and pairs only with a bracket of that colour.
fn balanced(phrases: &[&str]) -> String {
    let (mut code, mut open) = (String::new(), Vec::new());
    for phrase in phrases {
        match phrase.split_at(phrase.len() - 1) {
            (colour, "[") => open.push(colour),
            (colour, "]") if !colour.contains('[') => {
                let Some(partner) = open.iter().rposition(|&open| open == colour) else { continue };
                open.remove(partner);
            }
            _ => {}
        }
        code.push_str(phrase);
    }
    code.extend(open.iter().rev().map(|colour| format!("-{colour}]")));
    code
}

/// Rainbow with functions. The ending defines whatever a capital may name.
pub fn rainbow() -> impl Strategy<Value = String> {
    made_of(&[RAINBOW, FUNCTIONS]).prop_map(|code| {
        let most_open = code.matches(['@', '*']).count();
        format!("{code}{}@a.#@b-#", "#".repeat(most_open))
    })
}

pub fn input() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 0..8)
}
