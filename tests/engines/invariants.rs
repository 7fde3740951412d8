//! Programs that each lean on one invariant, which generated ones seldom do.

use brainprism::abi::{Code, Machine, Op, Operand, Shape};
use brainprism::{Pass, Width};

use super::case::Case;
use super::{agreement, notation};

/// A loop that writes the cell below, and has a branch that would clear one far to the right.
fn below_or_beside(distance: usize) -> String {
    let (out, back) = (">".repeat(distance), "<".repeat(distance));
    format!("v>>^<<[-]+[>>]<<[-]+++++++++[.->[{out}[-]{back}[-]]<v+.^]v.^")
}

#[test]
fn programs_that_stress_one_invariant_agree_at_every_cut() {
    let (far, right, left) = ("<".repeat(80), ">".repeat(28), "<".repeat(28));
    // Exchanges a cell with the one 28 to its right, through the register.
    let swap = format!("$[-]{right}[-{left}+{right}]!{left}>");
    let each = |text: &str| format!("{}{left}{left}", text.repeat(56));
    for text in [
        // The interpreter takes no shortcut, so what follows from one is untrue at an OSR entry.
        ",[>]>[-]<,[->++++++>++<[-->+<]<]>>.",
        // Nor is what was known of a cell true after a wall has stopped the pointer.
        ">+++<<,[>>.<<-]",
        // A dead strided loop leaves shifts behind, across which a pinned cell changes its name.
        &format!("{far},[>[[-][<<<]].<-]."),
        // More overwritten values are wanted at once than there are registers.
        &format!("{}{}{},{left}{}", each(",>"), each("+>"), swap.repeat(28), each(".>")),
        // A cell that a loop only ever clears is not known there unless it started clear.
        "+++++>,[<.>>,[<<[-]>>[-]]<-]",
        // A closed form that deoptimises has yet to make its loop's first test.
        "[-<<<+>>>]<.,[-<+>]<.",
        // In flat code, a cell that is only written back as it was must not be one of the next row.
        &(18..24).map(below_or_beside).collect::<String>(),
        // A sweep's last whole vector would end just at the wall.
        &format!("{}+[-<]", "++>".repeat(37)),
        // The rows that were seen to be inside say nothing of those after a move too long for an offset.
        &format!("+++[[{}{},{}-]]", "v".repeat(70), "^".repeat(350), "^".repeat(70)),
    ] {
        for shape in [Shape::LINE, Shape::WALLED_LINE, Shape::GRID] {
            let mut ops = notation::Ops::new(Machine { shape, registers: 1, ..Machine::CLASSIC });
            ops.text(text);
            let mut case = Case::plain(ops.finish(), (0..60).map(|index| 4 - index % 3).collect());
            for cut in (0..=255).step_by(17) {
                case.cut = cut;
                agreement::check(&case, &agreement::ALL)
                    .unwrap_or_else(|it| panic!("{text}: {it}"));
            }
            // One pass can hide a fault in another.
            for &(_, pass) in Pass::ALL {
                case.disabled_passes = vec![pass];
                agreement::check(&case, &[agreement::OPTIMISING_JIT])
                    .unwrap_or_else(|it| panic!("{text}: {it}"));
            }
        }
    }
}

/// Checks the steps and the tallies of a program on `memory` bytes, at some cuts.
fn check_counts(text: &str, shape: Shape, memory: u64, steps: u64, cuts: impl Iterator<Item = u8>) {
    let mut ops = notation::Ops::new(Machine { shape, ..Machine::CLASSIC });
    ops.text(text);
    let mut case = Case { memory, steps, ..Case::plain(ops.finish(), Vec::new()) };
    for cut in cuts {
        case.cut = cut;
        agreement::check(&case, &[agreement::OPTIMISING_JIT])
            .and_then(|()| agreement::check_tallies(&case))
            .unwrap_or_else(|it| panic!("{text}: {it}"));
    }
}

/// Every iteration costs the most that it could, and the loop crosses all the memory that there is.
#[test]
fn a_loop_with_a_hoisted_fuel_check_never_takes_more_steps_than_it_has() {
    let fill = format!("{}-{}", "->".repeat(23), "<".repeat(23));
    for text in [">[>[-<+>]>]", ">[>[-<<+>>]>]", "[>[-]>[-<+>]>]", "[[-]>]", "[.>[-]>]"] {
        for (shape, memory) in [(Shape::WALLED_LINE, 24), (Shape::LINE, 30), (Shape::GRID, 4000)] {
            check_counts(&format!("{fill}{text}"), shape, memory, 40_000, (0..=255).step_by(17));
        }
    }
}

#[test]
fn a_loop_with_a_hoisted_fuel_check_pays_when_a_guard_stops_it() {
    let text = format!("{}-[<<<<<+>>>>>[-]<<]", "->".repeat(40));
    for shape in [Shape::WALLED_LINE, Shape::GRID] {
        check_counts(&text, shape, 1 << 16, 40_000, [200].into_iter());
    }
}

#[test]
fn a_loop_that_can_run_away_keeps_its_fuel_check() {
    check_counts("+[>[-]+]", Shape::LINE, 1 << 19, 4_000_000, [200].into_iter());
}

/// Tuning propagates constants once more, and only then is the branch that clears a cell of the
/// array seen to be dead. So the new code jumps to a mark that the old did not keep up to date.
#[test]
fn tuned_code_does_not_trust_the_marks_of_the_code_that_it_replaces() {
    let (right, left) = (|by| ">".repeat(by), |by| "<".repeat(by));
    let stale_mark = format!("{}+>+>+>+[<]>[>]{}", right(12), left(16));
    let clear = format!("[{}[-]{}.[-]]", right(9), left(9));
    let dead_branch = format!("<<[-]<[-]<++[>[>.<[-]>+<]<.-]>>{clear}>>");
    let trips = format!(">>+>++>+++<<<<+++++[>>[>]<.[<]<{dead_branch}-]");
    let long_run = format!("{}+>>+<<<<<{}[>>>[>>]<<+++[<<]<-]", left(14), "+".repeat(25));
    let program = notation::brainfuck(&[stale_mark, trips, long_run].concat());
    agreement::check(&Case::plain(program, Vec::new()), &agreement::ALL).unwrap();
}

/// The largest cell times the longest stride that is compiled is more than any address.
#[test]
fn a_move_that_would_pass_address_zero_is_left_to_the_interpreter() {
    for shape in [Shape::LINE, Shape::WALLED_LINE] {
        for value in [i16::MIN, i16::MAX].map(i32::from) {
            let mut ops = notation::Ops::new(Machine { shape, ..Machine::CLASSIC });
            let cell = Operand::cell(0);
            ops.text("+>>,-");
            let (target, left, right) = (cell, cell, cell);
            ops.push(Op { code: Code::MOVE_BY, target, left, right, value, ..Op::default() });
            ops.text("+.");
            let case = Case { width: Width::Bits32, ..Case::plain(ops.finish(), vec![0]) };
            agreement::check(&case, &agreement::ALL).unwrap();
        }
    }
}
