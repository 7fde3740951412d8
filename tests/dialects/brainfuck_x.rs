//! Brainfuck X's grid, planes and canvas.

use crate::support::{Trial, finish, load, program, remarks};

const STARS: &str = "--dialect brainfuck-x";
const LETTERS: &str = "--dialect brainfuck-x --colorletters";
const BLACK: [u8; 3] = [0; 3];

fn canvas(code: &str, flags: &str) -> Vec<Vec<[u8; 3]>> {
    finish(&program(code, flags), b"").canvas.unwrap()
}

#[test]
fn the_grid_grows_four_ways() {
    assert_eq!(canvas("+>++v+++", STARS), [[[1, 0, 0], [2, 0, 0]], [BLACK, [3, 0, 0]]]);
    assert_eq!(canvas("+<++^+++", STARS), [[[3, 0, 0], BLACK], [[2, 0, 0], [1, 0, 0]]]);
}

#[test]
fn a_star_goes_round_red_green_and_blue() {
    assert_eq!(canvas("+*++*+++*+++", STARS), [[[4, 2, 3]]]);
    assert_eq!(canvas("*+>+v-", STARS), [[[0, 1, 0], [0, 1, 0]], [BLACK, [0, 255, 0]]]);
}

#[test]
fn each_mode_takes_the_commands_of_the_other_for_comments() {
    let code = "+b++*+++g++++r+++++";
    assert_eq!(canvas(code, STARS), [[[3, 12, 0]]]);
    assert_eq!(canvas(code, LETTERS), [[[6, 4, 5]]]);
    assert_eq!(canvas(code, &format!("{LETTERS} --colorstar")), canvas(code, STARS));
    let steps = [STARS, LETTERS].map(|flags| finish(&program(code, flags), b"").steps);
    assert_eq!(steps, [Some(16), Some(18)]);
}

#[test]
fn the_canvas_bounds_every_cell_that_the_pointer_has_been_on() {
    for (code, width, height) in [
        ("", 1, 1),
        ("V", 1, 1),
        ("><", 2, 1),
        ("^^vvv^", 1, 4),
        (">>><<<<<^", 6, 2),
        // A loop that is skipped goes nowhere, and one that runs counts though it changes nothing.
        ("[->>>+<<<]", 1, 1),
        ("+[->>>vv<<<^^]", 4, 3),
        ("+>+>+<<[>]", 4, 1),
    ] {
        let canvas = canvas(code, STARS);
        assert_eq!((canvas[0].len(), canvas.len()), (width, height), "{code}");
    }
}

#[test]
fn a_limit_leaves_the_canvas_as_far_as_it_got() {
    let run = Trial { steps: 6, ..Trial::default() }.run(&program("+[v+]", STARS));
    assert_eq!(run.canvas.unwrap(), [[[1, 0, 0]], [[1, 0, 0]], [BLACK]]);
}

#[test]
fn brackets_and_streams_use_the_current_plane() {
    assert_eq!(finish(&program(",*,[.-]*.*.", STARS), &[9, 2]).output, [2, 1, 0, 9]);
}

#[test]
fn code_that_seems_to_need_the_other_mode_gets_a_warning() {
    let both = "--dialect brainfuck-x --colorletters --colorstar";
    for (code, flags, warning) in [
        ("+*+", STARS, ""),
        ("+g+", LETTERS, ""),
        ("+g+", STARS, "the code may require color letters\n"),
        ("+*+", LETTERS, "the code may require color stars\n"),
        ("+", both, "--colorstar and --colorletters cannot both be used; using color star\n"),
    ] {
        assert_eq!(remarks(&load(code, flags).unwrap()), warning, "{code} {flags}");
    }
}
