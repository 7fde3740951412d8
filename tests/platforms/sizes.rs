//! No size of program, offset or constant is beyond a back end.

use crate::common::{Scratch, brainprism};

#[test]
fn a_loop_body_of_many_megabytes_turns_and_is_skipped() {
    const COPIES: usize = 80_000;
    let scratch = Scratch::new();
    // Nothing folds reads and writes away. The loop turns once for a 1, and ends at a 0.
    let path = scratch.write("long.b", format!(",[>{}<,]+.", ",+.".repeat(COPIES)));
    let run = || brainprism(["--engine", "jit"]).arg(&path);
    let turn = [vec![1], vec![b'a'; COPIES]].concat();
    let twice = run().input([&turn[..], &turn, &[0]].concat()).run();
    twice.succeeds_with([vec![b'b'; 2 * COPIES], vec![1]].concat());
    run().input([0]).run().succeeds_with([1]);
}

#[test]
fn cells_are_told_apart_on_both_sides_of_each_offset_that_an_encoding_ends_at() {
    let offsets = [31, 32, 63, 64, 127, 128, 255, 256, 257, 4095, 4096, 4097, 70_000];
    let offsets = Vec::from_iter(offsets.into_iter().flat_map(|offset: i32| [offset, -offset]));
    let at = |offset: i32, work: &str| {
        let (there, back) = if offset > 0 { (">", "<") } else { ("<", ">") };
        let distance = offset.unsigned_abs() as usize;
        [&there.repeat(distance), work, &back.repeat(distance)].concat()
    };
    let visit = |work| String::from_iter(offsets.iter().map(|&offset| at(offset, work)));
    let scratch = Scratch::new();
    let path = scratch.write("far.b", format!("{},[-{}]{}", visit(","), visit("+"), visit(".")));
    let values = || (0..offsets.len() as u8).map(|index| 5 * index);
    for width in ["8", "16", "32"] {
        let run =
            brainprism(["--cell", width]).arg(&path).input(Vec::from_iter(values().chain([3])));
        run.on_every_engine().succeeds_with(Vec::from_iter(values().map(|value| value + 3)));
    }
}
