//! One table of small programs, each run on every engine at every level.
//!
//! In a program, `+×3` stands for `+++`.

mod common;

use common::brainprism;

/// A program, its flags, its input, its output and the exit status.
type Case = (&'static str, &'static str, &'static [u8], &'static [u8], i32);

macro_rules! conformance {
    ($($name:ident: $case:expr,)+) => {$(
        #[test]
        fn $name() {
            check($case);
        }
    )+};
}

conformance! {
    an_empty_program: ("", "", b"", b"", 0),
    other_characters_are_comments: ("a+é#!+ +\t.", "", b"", b"\x03", 0),
    moves_on_both_sides_of_a_line_end: ("+>\n><<.", "", b"", b"\x01", 0),
    bytes_that_are_not_text_pass_through: (",.,.,.", "", b"\xFF\0\x80", b"\xFF\0\x80", 0),
    line_ends_pass_through: (",[.,]", "", b"a\r\nb\n", b"a\r\nb\n", 0),
    as_many_brackets_of_each_kind_in_the_wrong_order: ("+][", "", b"", b"", 1),
    nothing_runs_before_a_stray_bracket_is_found: ("+.[", "", b"", b"", 1),
    a_loop_at_the_start_is_a_comment: ("[.,[.]+]+.", "", b"", b"\x01", 0),

    end_of_input_stores_zero: ("+++,.", "", b"", b"\0", 0),
    end_of_input_keeps_the_cell: ("+++,.", "--eof keep", b"", b"\x03", 0),
    end_of_input_stores_the_largest_value: ("+++,.", "--eof max", b"", b"\xFF", 0),
    the_largest_value_fills_a_wide_cell: (",+[[-]>+<]>.", "--eof max --cell 32", b"", b"\0", 0),
    a_store_before_a_read_that_keeps_is_not_dead: (",[-]++,.", "--eof keep", b"a", b"\x02", 0),
    the_input_stays_ended: (",.,.+,.", "", b"a", b"a\0\0", 0),

    cells_wrap_downwards: ("-.", "", b"", b"\xFF", 0),
    zero_is_256_in_8_bits: ("+×256[[-]>+<]>.", "", b"", b"\0", 0),
    zero_is_not_256_in_16_bits: ("+×256[[-]>+<]>.", "--cell 16", b"", b"\x01", 0),
    zero_is_65536_in_16_bits: ("+×65536[[-]>+<]>.", "--cell 16", b"", b"\0", 0),
    zero_is_not_65536_in_32_bits: ("+×65536[[-]>+<]>.", "--cell 32", b"", b"\x01", 0),
    a_wide_cell_prints_its_low_byte: ("+×321.", "--cell 16", b"", b"A", 0),
    a_read_clears_the_high_bytes: ("-,-[[-]>+<]>.", "--cell 16", b"\x01", b"\0", 0),

    the_tape_grows_to_the_left: ("+<×70000++.>×70000.", "", b"", b"\x02\x01", 0),
    a_copy_loop_that_never_runs_left_of_the_start: (",[-<+>]+.", "", b"\0", b"\x01", 0),
    a_cell_127_away: (",[>×127+.[-]<×127-]", "", b"\x02", b"\x01\x01", 0),
    a_cell_256_away: (",[>×256+.[-]<×256-]", "", b"\x02", b"\x01\x01", 0),
    a_cell_4095_away: (",[>×4095+.[-]<×4095-]", "", b"\x02", b"\x01\x01", 0),
    a_wide_cell_4096_behind: (",[<×4096+.>×4096-]", "--cell 32", b"\x02", b"\x01\x02", 0),

    a_counter_that_steps_by_three_wraps_round: (",[--->+<]>.", "", b"\x01", b"\xAB", 0),
    a_counter_that_counts_up: (",[+>++<]>.", "", b"\xFD", b"\x06", 0),
    an_even_counter_that_steps_by_two_ends: (",[-->+<]>.", "", b"\x0A", b"\x05", 0),
    a_product_of_two_inputs: (",>,<[->[->+>+<<]>>[-<<+>>]<<<]>>.", "", b"\x07\x29", b"\x1F", 0),
    a_triangular_sum: (",[[->+>+<<]>[-<+>]<-]>>.", "", b"\x14", b"\xD2", 0),
    a_clear_in_a_loop_that_never_runs: (">+<,[>[-]<-]>.", "", b"\0", b"\x01", 0),
    a_division: (",>,<[->-[>+>>]>[+[-<+>]>+>>]<<<<<]>>.>.", "", b"\x64\x07", b"\x02\x0E", 0),
    a_scan_stops_at_the_first_zero: ("+>+>+>>++<<<<[>]>.", "", b"", b"\x02", 0),
    a_scan_skips_the_cells_between_its_strides: ("+++>>+>>+[<<]>>.", "", b"", b"\x03", 0),
    a_long_scan_both_ways: (">,[[->+>+<<]>>[-<<+>>]<-]<[<]>.[>]<.", "", b"\xC8", b"\xC8\x01", 0),

    a_program_of_exactly_the_allowed_steps_finishes: ("++[-].", "--max-steps 8", b"", b"\0", 0),
    one_step_fewer_stops_it: ("++[-].", "--max-steps 7", b"", b"", 4),
    a_loop_that_is_skipped_takes_one_step: ("[+++].", "--max-steps 2", b"", b"\0", 0),
    a_step_limit_falls_inside_a_loop: ("+[.+]", "--max-steps 9", b"", b"\x01\x02\x03", 4),
    an_odd_counter_that_steps_by_two_never_ends: (",[--]+.", "--max-steps 100000", b"\x03", b"", 4),
    output_before_an_endless_loop_is_not_lost: ("+.[]", "--timeout 0.2", b"", b"\x01", 4),
    output_before_a_runaway_pointer_is_not_lost: ("+.[>+]", "--max-memory 64K", b"", b"\x01", 4),

    storage_survives_a_loop: (",$[-]!{.@.", "-d extended-brainfuck", b"\x21", b"\x42", 0),
    colours_share_one_tape: ("++Kr>+R.K.", "-d rainbow", b"", b"\x03\x02", 0),
    output_before_a_fault_is_not_lost: ("+.-d", "-d rainbow", b"", b"\x01", 3),
    rows_and_planes_are_apart: ("+v++*+++.**.^.", "-d brainfuck-x", b"", b"\x03\x02\x01", 0),
}

fn check((program, flags, input, output, status): Case) {
    let command = brainprism(["-"]).args(flags.split_whitespace()).input(expanded(program));
    let scratch = common::Scratch::new();
    let command = command.arg("--input-file").arg(scratch.write("input", input));
    command.on_every_engine().exits(status).prints(output);
}

fn expanded(program: &str) -> String {
    let mut parts = program.split('×');
    let mut text = String::from(parts.next().unwrap());
    for part in parts {
        let rest = part.trim_start_matches(|it: char| it.is_ascii_digit());
        let count = part[..part.len() - rest.len()].parse().unwrap();
        let repeated = text.pop().unwrap();
        text.extend(std::iter::repeat_n(repeated, count).chain(rest.chars()));
    }
    text
}
