//! Runs that no interpreter could finish, and which must therefore be reached by arithmetic.

use std::time::Duration;

use brainprism::abi::Machine;
use brainprism::{Cause, Edge, Engine, Limits, Outcome, Overflow, Settings, Width};

use super::notation::Ops;

/// Runs a text on both optimising engines, and gives how it ended and its first cells.
fn run(text: &str, settings: &Settings, steps: Option<u64>) -> [(Outcome, Vec<u64>); 2] {
    [Engine::Auto, Engine::Interpreter].map(|engine| {
        let (mut ops, mut settings) = (Ops::new(Machine::CLASSIC), settings.clone());
        ops.text(text);
        (settings.engine, settings.keep_image) = (engine, true);
        let mut limits = Limits::default();
        // This only makes a failure of what would be a hang.
        (limits.steps, limits.time) = (steps, Some(Duration::from_secs(30)));
        let executable = ops.finish().compile(&settings).unwrap();
        let outcome = executable.run(std::io::empty(), std::io::sink(), &limits);
        let cells = &outcome.image.as_ref().unwrap().cells;
        let cell = |x| cells.iter().find(|it| it.0.x == x).map_or(0, |it| it.1);
        let first = Vec::from_iter((0..4).map(cell));
        (outcome, first)
    })
}

fn wide(width: Width) -> (Settings, u64) {
    let mut settings = Settings::default();
    settings.width = Some(width);
    (settings, u64::MAX >> (64 - width.bits()))
}

#[test]
fn a_step_limit_deep_inside_a_closed_form_is_reached() {
    for (width, rounds) in
        [(Width::Bits32, 3_000_000_001), (Width::Bits64, 200_000_000_000_000_003)]
    {
        let (settings, largest) = wide(width);
        // A round has 69 steps. The limit falls after the first inner iteration of the next.
        let limit = 2 + 69 * rounds + 17;
        for (outcome, cells) in run("-[>++++++++[>+++<-]<-]", &settings, Some(limit)) {
            assert!(matches!(outcome.result.unwrap_err().cause, Cause::StepLimit));
            assert_eq!(outcome.steps, Some(limit));
            assert_eq!(cells, [largest - rounds, 7, (24 * rounds + 3) & largest, 0]);
        }
    }
}

#[test]
fn a_step_limit_deep_inside_an_inner_loop_is_reached() {
    let (settings, largest) = wide(Width::Bits64);
    let rounds = 1 << 50;
    // The middle loop begins after 5 steps, and each of its rounds has 17.
    for (outcome, cells) in run("-[>-[>++[>+<-]<-]<-]", &settings, Some(5 + 17 * rounds)) {
        assert!(matches!(outcome.result.unwrap_err().cause, Cause::StepLimit));
        assert_eq!(cells, [largest, largest - rounds, 0, 2 * rounds]);
    }
}

#[test]
fn an_overflow_deep_inside_a_closed_form_is_reached() {
    let (mut settings, largest) = wide(Width::Bits64);
    settings.overflow = Some(Overflow::Error);
    // Cell 0 is made 2^60, and each round then adds 24 to cell 2.
    let text = format!("+{}[>++++++++[>+++<-]<-]", "[->++++<]>[-<++++>]<".repeat(15));
    for (outcome, cells) in run(&text, &settings, None) {
        assert!(matches!(outcome.result.unwrap_err().cause, Cause::Overflow(_)));
        assert_eq!([cells[0], cells[2]], [(1 << 60) - largest / 24, largest]);
    }
}

#[test]
fn a_loop_keeps_its_closed_form_wherever_it_is_on_a_ring() {
    let (mut settings, largest) = wide(Width::Bits64);
    (settings.tape, settings.edge) = (Some(20), Some(Edge::Wrap));
    for start in 2..20 {
        let (out, back) = (">".repeat(start), "<".repeat(start));
        for (body, sum) in [(">+<", largest), (">>+++[<+>-]<<", largest - 2)] {
            let text = format!("{out}-[{body}-]>[-{back}>+<{out}]");
            for (outcome, cells) in run(&text, &settings, None) {
                outcome.result.unwrap();
                assert_eq!(cells, [0, 0, sum, 0], "{text}");
            }
        }
    }
}
