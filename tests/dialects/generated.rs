//! Generated sources in every dialect give the same output, ending, steps and canvas on every
//! engine at every level.

use brainprism::{Layout, Program, Width};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::pictures::{colour, draw, png};
use crate::support::programs::{
    BRAINFUCK, EXTENDED, GRID, LETTERS, RAINBOW, STARS, input, made_of, rainbow, seeded,
};
use crate::support::{Trial, convert, load, program};

/// Mostly enough to finish; sometimes so few that the limit falls inside the program.
fn steps() -> impl Strategy<Value = u64> {
    prop_oneof![3 => Just(5000), 1 => 0..200_u64]
}

fn width() -> impl Strategy<Value = Width> {
    select(&[Width::Bits8, Width::Bits16, Width::Bits32][..])
}

/// [`Trial::run`] compares the engines.
fn assert_engines_agree(program: &Program, input: &[u8], width: Width, steps: u64) {
    let run = Trial { input, width, steps }.run(program);
    assert!(run.steps.is_some_and(|taken| taken <= steps));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn brainfuck_as_text_and_as_each_picture(
        code in made_of(&[BRAINFUCK]), input in input(), width in width(), steps in steps(),
    ) {
        let text = program(code, "");
        assert_engines_agree(&text, &input, width, steps);
        for dialect in ["brainloller", "braincopter", "pocketfuck", "pocketfuck+"] {
            let picture = convert(&text, dialect, &Layout::default()).unwrap();
            assert_engines_agree(&program(picture, ""), &input, width, steps);
        }
    }

    #[test]
    fn the_extended_dialects(
        code in made_of(&[BRAINFUCK, EXTENDED]), input in input(), width in width(), steps in steps(),
    ) {
        let text = program(code, "--dialect extended-brainfuck");
        assert_engines_agree(&text, &input, width, steps);
        let picture = convert(&text, "extended-brainloller", &Layout::default()).unwrap();
        assert_engines_agree(&program(picture, ""), &input, width, steps);
    }

    #[test]
    fn paths_that_wander_and_cross(
        cells in prop::collection::vec(select(&b"RRRLL++-><.,$!{ "[..]), 144),
        input in input(),
        steps in steps(),
    ) {
        // The first rows lead into the middle, so that the walk does not leave at once.
        let mut rows = vec!["+[-  R".as_bytes(), b"     ]", b"     ."];
        rows.extend(cells.chunks(12));
        let rows: Vec<_> = rows.into_iter().map(String::from_utf8_lossy).collect();
        if let Ok(loaded) = load(png(draw(&rows, colour)), "--dialect extended-brainloller") {
            assert_engines_agree(&loaded.program, &input, Width::Bits8, steps);
        }
    }

    #[test]
    fn rainbow_with_and_without_functions(
        code in prop_oneof![made_of(&[RAINBOW]), rainbow()],
        division in select(&["", "--swap-division"][..]),
        input in input(),
        steps in steps(),
    ) {
        let program = program(code, &format!("--dialect rainbow {division}"));
        assert_engines_agree(&program, &input, Width::Bits8, steps);
    }

    #[test]
    fn brainfuck_x_in_either_mode(
        stars in made_of(&[BRAINFUCK, GRID, STARS]),
        letters in made_of(&[BRAINFUCK, GRID, LETTERS]),
        input in input(),
        steps in steps(),
    ) {
        for (code, mode) in [(stars, "colorstar"), (letters, "colorletters")] {
            let program = program(code, &format!("--dialect brainfuck-x --{mode}"));
            assert_engines_agree(&program, &input, Width::Bits8, steps);
        }
    }
}
