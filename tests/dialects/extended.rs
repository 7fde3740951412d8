//! The nine commands of Extended Brainfuck, as text and as Extended Brainloller's colours.

use brainprism::{Program, Width};

use crate::support::pictures::brainloller;
use crate::support::{Trial, assert_contains, finish, program, refusal};

fn in_both_dialects(code: &str) -> [Program; 2] {
    [
        program(code, "--dialect extended-brainfuck"),
        program(brainloller(&[code]), "--dialect extended-brainloller"),
    ]
}

#[test]
fn each_command_does_what_its_definition_says() {
    let cases: &[(&str, &[u8], &[u8])] = &[
        (",$>!.<.", &[7], &[7, 7]),
        (",!.", &[7], &[0]),
        (",$,$!.", &[7, 9], &[9]),
        (",$+!.", &[7], &[7]),
        (",}.", &[0b1000_0011], &[0b0100_0001]),
        (",{.", &[0b1100_0001], &[0b1000_0010]),
        (",}}}}}}}.}.", &[255], &[1, 0]),
        (",{{{{{{{.{.", &[255], &[128, 0]),
        (",~.~.", &[0b1010_0011], &[0b0101_1100, 0b1010_0011]),
        (",$,^.!.", &[0b1100, 0b1010], &[0b0110, 0b1100]),
        (",$,&.!.", &[0b1100, 0b1010], &[0b1000, 0b1100]),
        (",$,|.!.", &[0b1100, 0b1010], &[0b1110, 0b1100]),
    ];
    for &(code, input, output) in cases {
        for program in in_both_dialects(code) {
            assert_eq!(finish(&program, input).output, output, "{code}");
        }
    }
}

#[test]
fn a_halt_ends_the_run_only_when_it_is_executed() {
    let cases: &[(&str, &[u8], u64)] =
        &[("+.@+.", &[1], 3), ("[@]+.", &[1], 3), ("+[[.@]].", &[1], 5), ("@", &[], 1)];
    for &(code, output, steps) in cases {
        for program in in_both_dialects(code) {
            let run = finish(&program, b"");
            assert_eq!((&run.output[..], run.steps), (output, Some(steps)), "{code}");
        }
    }
}

#[test]
fn brackets_after_a_halt_must_still_balance() {
    assert_contains(&refusal("+@]", "--dialect extended-brainfuck"), "file:1:3");
}

#[test]
fn storage_and_the_bit_operations_are_as_wide_as_a_cell() {
    // Each loop shifts the cell until it is 0, and counts the bits in the next cell.
    for code in ["~[}>+<]>.", "+[{>+<]>.", "-$>![}>+<]>.", "-$+|[{>+<]>.", "-$&[}>+<]>."] {
        for width in [Width::Bits8, Width::Bits16, Width::Bits32] {
            for program in in_both_dialects(code) {
                let run = Trial { width, ..Trial::default() }.run(&program);
                assert_eq!(run.output, [width.bits() as u8], "{code}");
            }
        }
    }
}

#[test]
fn only_the_picture_has_a_wall() {
    let outputs = in_both_dialects("+$<.").map(|program| finish(&program, b"").output);
    assert_eq!(outputs, [[0], [1]]);
}

#[test]
fn the_plain_dialects_take_the_nine_for_comments() {
    let code = "+$!}{~^&|@+.";
    for plain in [
        program(code, "--dialect brainfuck"),
        program(brainloller(&[code]), "--dialect brainloller"),
    ] {
        let run = finish(&plain, b"");
        assert_eq!((run.output, run.steps), (vec![2], Some(3)));
    }
}
