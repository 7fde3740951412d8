//! Rainbow Brainfuck in its plain-text notation: ten coloured pointers into one tape, a carry,
//! and functions.
//!
//! Letters set the two colours that each command works with. They take effect in the order of the
//! text, not of the run, so every op's operands are known here.

#![forbid(unsafe_code)]

mod commands;
mod decode;
mod encode;
mod look;
mod recognise;
mod scopes;

use brainprism_sdk::{
    Builder, Confidence, Declaration, Dialect, Encoder, Flag, Machine, Presenter, Result, Source,
};

brainprism_sdk::plugin!(Rainbow);

const MACHINE: Machine =
    Machine { pointers: 10, registers: 1, slots: 10, widths: 8, ..Machine::CLASSIC };

const SWAP_DIVISION: Flag = Flag::new(
    "swap-division",
    "`d` leaves the remainder under the foreground colour and the quotient under the background",
);

struct Rainbow;

impl Dialect for Rainbow {
    const NAME: &str = "rainbow";
    const SUMMARY: &str = "Rainbow Brainfuck: ten coloured pointers, arithmetic and functions";
    const EXTENSIONS: &str = "rbbf";
    const OPTIONS: &[Declaration] = &[SWAP_DIVISION.declare()];
    const ENCODER: Option<Encoder> = Some(encode::encode);
    const PRESENTER: Option<Presenter> = Some(look::present);

    fn recognise(source: &Source) -> Confidence {
        recognise::evidence(source.sample()).map_or(Confidence::NO, |offset| source.claim(offset))
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        decode::decode(source, program)
    }
}
