//! Trips along a long array, by loops that can cross a gap, and whatever must close one.

use arbitrary::{Result, Unstructured};
use brainprism::abi::Machine;
use brainprism::{Activity, Edge, Limits, Settings, Tuning};

use super::notation::Ops;

/// Loops that go out for as many records as cell 0 says, each with one that comes back. `R` and `L`
/// move by a record.
const TRIPS: &[(&str, &str)] = &[
    // The counter is carried, and each record passed gets a flag.
    ("[-[-R+L]R>>>+<<<]", ">>>[-L]<<<"),
    // A value goes out with it, and another comes back.
    ("[-[-R+L]>[-R+L]R>>+<<<]", ">>>[-<[-L+R]>L]<<<"),
    // The trail is in the counter's own lane.
    ("[-[-R+L]+R]", "L[-L]R"),
    // The counter rises to zero, or falls by threes or twos.
    (">>>>[-]<<<<[->>>>-<<<<]>>>>[+[+R-L]R<++>]<<<<", ">>>[--L]<<<"),
    ("[->+++<]>[---[-R+L]R>>+<<]<", ">>>[[-]L]<<<"),
    ("[->++<]>[--[-R+L]R>>+<<]<", ">>>[-L]<<<"),
    // What is carried overwrites the next cell, or gains on the way.
    ("[-R[-]L[-R+L]R>>>[-]+<<<]", ">>>[-<+[-L+R]>L]<<<"),
    // Trails that stay, and that are changed ahead of the pointer or behind it.
    ("[-[-R+L]>>>>>+<<<<<R>>>+<<<]", ">>>[-L>>>+<<<]<<<"),
    ("[-[-R+L]RR>>>>>+<<<<<L>>>+<<<]", ">>>[-R>>-<<LL]<<<"),
    // Two writes to one lane, and a write to a cell that is tested much later.
    ("[-[-R+L]>>>>>[-]R+<<+<<<]", ">>>[-L]<<<"),
    ("[-[-R+L]R>>>+<<<]>>>LLL[-]+RRR<<<", ">>>[LL-R]<<<"),
    // The way back tests what it has just changed.
    ("[-[-R+L]>>>+<<<R>>>+<<<]", ">>>[L-]<<<"),
    // More trails than a gap holds.
    ("[-[-R+L]R>>>+>+>+>+>+>+>+>+>+<<<<<<<<<<<]", ">>>[->->->->->->->->-<<<<<<<<L]<<<"),
    // Ways back that are no lanes: a scan, a copy, a product, a print, and every other record.
    ("[-[-R+L]R>>>[-]+<<<]", ">>>[L]<<<"),
    ("[-[-R+L]R>>>+<<<]", ">>>[-<[->>+<<]>L]<<<"),
    ("[-[-R+L]R>>>+<<<]", ">>>[-<[-L+++R]>L]<<<"),
    ("[-[-R+L]R>>>+<<<]", ">>>[.-L]<<<"),
    ("[-[-R+L]R>>>[-]+<<<]", ">>>[-LL]<<<"),
];

/// What is done at either end. Some of it goes towards the other, or reads from there.
const ERRANDS: &[&str] = &[
    "",
    "",
    ">.>+<<",
    ">.>+<<",
    ">++>.<<",
    ">>>>>>>+.<<<<<<<",
    "L>>>.<<<R",
    "LLLL>>>.>>.<<<<<RRRR",
    "RRR>>>.>>.<<<<<LLL",
    "LL>>>>>>+<<<<<<RR",
    "RR>+<LL",
    ">>>>>>>>+>+>+[<]<<<<<<<",
    ">>>>>>>>+>+>+[-<]<<<<<<<",
];

/// Appends text with long moves in it. With a negative stride, the short ones are mirrored too.
fn spell(ops: &mut Ops, text: &str, stride: i32) {
    for command in text.chars() {
        match command {
            'R' => ops.leap(stride),
            'L' => ops.leap(-stride),
            '>' if stride < 0 => ops.text("<"),
            '<' if stride < 0 => ops.text(">"),
            _ => ops.text(&command.to_string()),
        }
    }
}

/// Writes some trips, and gives the input: how far each goes.
pub fn trips(data: &mut Unstructured, ops: &mut Ops, has_wall: bool) -> Result<Vec<u8>> {
    let stride: i32 = data.choose(&[1024, 1024, 1025, 1500, 4096])?
        * data.choose(&[1, if has_wall { 1 } else { -1 }])?;
    let (usual, furthest) = (data.choose(TRIPS)?, data.int_in_range(60..=120)?);
    let count = data.int_in_range(2..=5)?;
    if has_wall {
        // Some trips come very near the wall, and some meet it.
        ops.leap(data.choose(&[0, 1, 1, 2])? * stride + data.int_in_range(2..=20)?);
    }
    ops.text("+++[.-]");
    spell(ops, "<<+>>", stride);
    if data.ratio(1, 4)? {
        // Something lies on the way.
        let (record, lane) = (data.int_in_range(1..=furthest)?, data.int_in_range(0..=6)?);
        let distance = i32::from(record) * stride + lane * stride.signum();
        ops.leap(distance);
        ops.text("+");
        ops.leap(-distance);
    }
    // The register counts the rounds, wherever the pointer gets to.
    let rounds = data.int_in_range(1..=3)?;
    ops.text(&format!("{}$[", "+".repeat(rounds)));
    for _ in 0..count {
        let (out, back) = if data.ratio(1, 5)? { data.choose(TRIPS)? } else { usual };
        let [there, here] = [data.choose(ERRANDS)?, data.choose(ERRANDS)?];
        let stride = stride + if data.ratio(1, 24)? { stride.signum() } else { 0 };
        spell(ops, &format!(",{out}{there}"), stride);
        if !data.ratio(1, 24)? {
            spell(ops, &format!("{back}{here}"), stride);
        }
    }
    ops.text("!-$]");
    let mut distance = || match data.int_in_range(0..=7)? {
        0 => data.int_in_range(0..=furthest + 3),
        1 => Ok(furthest - data.int_in_range(0..=6)?),
        _ => Ok(furthest),
    };
    (0..count * rounds).map(|_| distance()).collect()
}

#[test]
fn a_trip_that_is_made_again_crosses_a_gap_however_it_is_spelt_and_on_any_line() {
    let machines =
        [(None, false), (None, true), (Some(Edge::Error), false), (Some(Edge::Stay), true)];
    for (out, back) in &TRIPS[..5] {
        for (stride, (edge, counts)) in
            [1024, -1024, 200_704].into_iter().flat_map(|it| machines.map(|m| (it, m)))
        {
            let (mut ops, edge) = (Ops::new(Machine::CLASSIC), edge.filter(|_| stride > 0));
            ops.leap(5 + stride.max(0));
            spell(&mut ops, &format!("<<+>>,[{out}>>>>>>+<<<<<<{back},]"), stride);
            let mut settings = Settings::default();
            (settings.tuning, settings.measure_times) = (Tuning::Eager, true);
            (settings.edge, settings.count_steps) = (edge, counts);
            let executable = ops.finish().compile(&settings).unwrap();
            let outcome = executable.run(&[80; 4][..], std::io::sink(), &Limits::default());
            let crosses =
                outcome.times.unwrap().activities.iter().any(|it| it.0 == Activity::Crossing);
            assert!(crosses, "{out} by {stride}, with {edge:?} and counting {counts}");
        }
    }
}
