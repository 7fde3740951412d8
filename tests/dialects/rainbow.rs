//! Rainbow Brainfuck's colours, operators and loops.

use brainprism::{Settings, Width};

use crate::support::{Trial, assert_contains, finish, program, refusal};

pub const RAINBOW: &str = "--dialect rainbow";

/// F, B and the carry after `operator`, given what they were before it.
fn apply(operator: char, before: [u8; 3], flags: &str) -> Vec<u8> {
    // Red is F and green is B. Blue shifts its low bit into the carry, and at the end out of it.
    let code = format!("Kr> Rg> Gb> r, g, Bb,}}  Rg{operator}  R. G. Bb{{.");
    finish(&program(code, flags), &before).output
}

#[test]
fn each_operator_does_what_its_definition_says() {
    for (operator, before, after) in [
        ('+', [7, 90, 1], [7, 8, 1]),
        ('+', [255, 90, 0], [255, 0, 0]),
        ('-', [7, 90, 1], [7, 6, 1]),
        ('-', [0, 90, 0], [0, 255, 0]),
        ('a', [7, 90, 0], [7, 97, 0]),
        ('a', [7, 90, 1], [7, 98, 0]),
        ('a', [200, 100, 0], [200, 44, 1]),
        ('a', [255, 0, 1], [255, 0, 1]),
        ('a', [255, 255, 1], [255, 255, 1]),
        ('s', [7, 90, 0], [7, 83, 0]),
        ('s', [7, 90, 1], [7, 82, 0]),
        ('s', [90, 7, 0], [90, 173, 1]),
        ('s', [7, 7, 1], [7, 255, 1]),
        ('s', [255, 255, 1], [255, 255, 1]),
        ('m', [7, 9, 1], [0, 63, 0]),
        ('m', [200, 100, 1], [78, 32, 0]),
        ('m', [255, 255, 0], [254, 1, 0]),
        ('d', [200, 7, 1], [28, 4, 1]),
        ('d', [7, 200, 0], [0, 7, 0]),
        ('!', [0b1100, 90, 1], [0b1100, 0b1111_0011, 0]),
        ('&', [0b1100, 0b1010, 1], [0b1100, 0b1000, 0]),
        ('|', [0b1100, 0b1010, 1], [0b1100, 0b1110, 0]),
        ('^', [0b1100, 0b1010, 1], [0b1100, 0b0110, 0]),
        ('{', [0b1000_0010, 90, 0], [0b1000_0010, 0b0000_0100, 1]),
        ('{', [0b0100_0010, 90, 1], [0b0100_0010, 0b1000_0101, 0]),
        ('}', [0b0100_0001, 90, 0], [0b0100_0001, 0b0010_0000, 1]),
        ('}', [0b0100_0010, 90, 1], [0b0100_0010, 0b1010_0001, 0]),
        (',', [7, 90, 1], [7, 0, 1]),
        ('<', [7, 90, 1], [7, 0, 1]),
        ('>', [7, 90, 1], [7, 90, 1]),
    ] {
        assert_eq!(apply(operator, before, RAINBOW), after, "{operator} on {before:?}");
    }
}

#[test]
fn swap_division_exchanges_the_two_results() {
    assert_eq!(apply('d', [200, 7, 1], "--dialect rainbow --swap-division"), [4, 28, 1]);
}

#[test]
fn where_both_colours_are_on_one_cell_the_write_to_the_background_wins() {
    for colours in ["Kk", "Rg"] {
        for (operator, flags, after) in
            [('m', "", 144), ('d', "", 0), ('d', "--swap-division", 1), ('a', "", 40), ('s', "", 0)]
        {
            let code = format!(",{colours}{operator}.");
            let run = finish(&program(&code, &format!("{RAINBOW} {flags}")), &[20]);
            assert_eq!(run.output, [after], "{code} {flags}");
        }
    }
}

#[test]
fn division_by_zero_is_a_fault_at_its_place() {
    let run = Trial::default().run(&program("+.Kr>d.", RAINBOW));
    let (cause, place) = run.stop.unwrap();
    assert_eq!((&*cause, place.unwrap().x), ("division by zero", 5));
    assert_eq!((run.output, run.steps), (vec![1], Some(4)));
}

#[test]
fn colours_are_pointers_into_one_tape() {
    let cases: &[(&str, &[u8])] = &[
        ("+++ R. W.", &[3, 3]),
        ("Kr> Rr++ K. Kk>.", &[0, 2]),
        // A move is from the foreground's position, so to repeat one gets no further.
        ("Kr>>> Rr+ Kk>.", &[1]),
        ("Kr< Rr+ Kk<.", &[1]),
        ("Kr> +++ R.", &[1]),
        (
            "r>+ Ro>+ Oy>+ Yg>+ Gb>+ Bv>+ Vp>+ Pc>+ Cw>+ K.R.O.Y.G.B.V.P.C.W.",
            &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
        ),
        // The colours at `]` are red, yet the body starts again in the green that it is written in.
        ("Kr>Rg> Rr++ [Gg+. Rr-]", &[1, 2]),
        // A colour holds from its letter on, even if the letter is jumped over.
        ("Kr>+ Kk[R] .", &[1]),
    ];
    for &(code, output) in cases {
        assert_eq!(finish(&program(code, RAINBOW), b"").output, output, "{code}");
    }
}

#[test]
fn brackets_test_the_foreground_and_pair_by_the_background() {
    let cases: &[(&str, &[u8])] = &[
        ("Kr> Rr+++ Rg[ Rr.- Rg]", &[3, 2, 1]),
        // The two ends of a loop may test different cells.
        ("Kr> Kk+ [ . R]", &[1]),
        // Green's `[` leaves red's loop, past its `]`.
        ("Kr> Rr+ [ . Kg[ Rr] . Kg] Rr+.", &[1, 2]),
        // Green's `]` goes back into red's loop, which has ended.
        ("Kr> Rr+++ [ g[ R. Kr] Rr- g]", &[3, 2, 1]),
    ];
    for &(code, output) in cases {
        assert_eq!(finish(&program(code, RAINBOW), b"").output, output, "{code}");
    }
}

#[test]
fn comments_and_colours_take_no_step_and_each_operator_takes_one() {
    for (code, steps) in [
        ("Rr+ (a (nested +) comment.) Gg.", 2),
        ("xyz ASMD 123 é ) +", 1),
        ("+ m ! & | ^ { } a s", 10),
        ("++[-]", 7),
    ] {
        assert_eq!(finish(&program(code, RAINBOW), b"").steps, Some(steps), "{code}");
    }
}

#[test]
fn a_mistake_is_reported_at_its_place() {
    for (code, message) in [
        ("r[ g]", "file:1:2: unmatched `[`"),
        ("r[ g] r]", "file:1:5: unmatched `]`"),
        ("+ (a (b)", "file:1:3: this comment is never closed"),
        ("+\n@ a", "file:2:1: `@` needs a function's letter"),
        ("+*", "file:1:2: `*` needs a function's letter"),
        ("@a # @B", "file:1:6: `@B` names a function `b`"),
        ("@a @b # # *B", "file:1:11: `*B` names a function `b`"),
    ] {
        assert_contains(&refusal(code, RAINBOW), message);
    }
}

#[test]
fn cells_have_eight_bits_only() {
    let mut settings = Settings::default();
    settings.width = Some(Width::Bits16);
    for flags in [RAINBOW, "--dialect brainfuck-x"] {
        let error = program("+", flags).compile(&settings).err().unwrap();
        assert_contains(&error.to_string(), "no 16-bit cells");
    }
}
