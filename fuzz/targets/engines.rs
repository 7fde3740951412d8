#![no_main]

#[path = "../../tests/engines/agreement.rs"]
mod agreement;
#[path = "../../tests/engines/chains.rs"]
mod chains;
#[path = "../../tests/engines/generator.rs"]
mod generator;
#[path = "../../tests/engines/notation.rs"]
mod notation;
#[path = "../../tests/engines/round_trips.rs"]
mod round_trips;
#[path = "../../tests/engines/shapes.rs"]
mod shapes;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let case = generator::case(data).expect("any bytes make a case");
    let checked = agreement::check(&case, &agreement::ALL).and(agreement::check_tallies(&case));
    checked.unwrap_or_else(|difference| panic!("{difference}"));
});
