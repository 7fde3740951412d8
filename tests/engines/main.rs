//! The engines, through the library: that they agree, and what the optimiser makes of each shape.

mod agreement;
mod generator;
mod notation;
mod passes;
mod shapes;

use brainprism::abi::{Machine, Shape};
use brainprism::{Eof, Width};
use generator::Case;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make a longer or a different run.
fn config(cases: u32) -> Config {
    let mut config =
        Config { failure_persistence: None, max_shrink_iters: 3000, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = if cfg!(target_arch = "x86_64") { cases } else { cases / 8 };
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

#[test]
fn programs_that_stress_one_invariant_agree_at_every_cut() {
    let far = "<".repeat(80);
    for text in [
        // The interpreter takes no shortcut, so what follows from one is untrue when it hands back.
        ",[->++++++>++<[-->+<]<]>>.",
        // A dead walk leaves shifts behind, across which a pinned cell changes its name.
        &format!("{far},[>[[-][<<<]].<-]."),
        // A summary that hands over has yet to make its loop's first test.
        "[-<<<+>>>]<.,[-<+>]<.",
    ] {
        for shape in [Shape::LINE, Shape::WALLED_LINE, Shape::GRID] {
            let mut ops = notation::Ops::new(Machine { shape, ..Machine::CLASSIC });
            ops.text(text);
            let (program, width, eof) = (ops.finish(), Width::Bits8, Eof::Zero);
            let mut case = Case { program, width, eof, input: vec![4], memory: 1 << 20, cut: 0 };
            for cut in (0..=255).step_by(15) {
                case.cut = cut;
                agreement::check(&case, &agreement::ALL)
                    .unwrap_or_else(|it| panic!("{text}: {it}"));
            }
        }
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn every_engine_and_level_agrees_with_the_interpreter(
        bytes in prop::collection::vec(any::<u8>(), 60..500),
    ) {
        let case = generator::case(&bytes).expect("any bytes make a case");
        agreement::check(&case, &agreement::ALL).map_err(TestCaseError::fail)?;
    }
}

proptest! {
    #![proptest_config(config(12_000))]

    /// Gets through more programs in the time, mostly where the most can go wrong.
    #[test]
    fn one_engine_at_a_time_agrees_with_the_interpreter(
        bytes in prop::collection::vec(any::<u8>(), 60..500),
        choice in 0..10usize,
    ) {
        let case = generator::case(&bytes).expect("any bytes make a case");
        let engine = agreement::ALL.get(choice).copied().unwrap_or(agreement::OPTIMISING_JIT);
        agreement::check(&case, &[engine]).map_err(TestCaseError::fail)?;
    }
}
