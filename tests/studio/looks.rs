//! Palettes, colours, brackets and paths: from a plugin that gives them, and from one that does
//! not.

use serde_json::{Value, json};

use crate::common::{Scratch, c_library};
use crate::server::{Server, numbers, picture, text};

/// One field of the look of each position.
fn looks(analysis: &Value, field: &str) -> Value {
    let look = |number: u16| analysis["looks"][usize::from(number)][field].clone();
    numbers(&analysis["numbers"]).into_iter().map(look).collect()
}

#[test]
fn rainbow_has_its_own_colours_even_while_it_is_no_program() {
    let analysis = Server::new().ask("analyse", &text("rainbow", "Rg+(+)r["));
    let (red, green) = (json!([228, 26, 28, 255]), json!([0, 150, 60, 255]));
    assert_eq!(analysis["isSound"], false);
    assert_eq!(
        looks(&analysis, "foreground"),
        json!([red, green, red, null, null, null, red, red])
    );
    let backgrounds = json!([null, null, green, null, null, null, null, null]);
    assert_eq!(looks(&analysis, "background"), backgrounds);
}

#[test]
fn brackets_are_paired_by_their_positions_in_javascript() {
    let cases: [(&str, &str, &[[u32; 2]]); 5] = [
        ("brainfuck", "[[]]", &[[1, 2], [0, 3]]),
        ("brainfuck", "[[]", &[[1, 2]]),
        ("brainfuck", "é😀[]", &[[3, 4]]),
        ("brainfuck", "\u{FEFF}#![\n[]", &[[5, 6]]),
        ("rainbow", "r[g[r]g]", &[[1, 5], [3, 7]]),
    ];
    let server = Server::new();
    for (dialect, source, pairs) in cases {
        let analysis = server.ask("analyse", &text(dialect, source));
        assert_eq!(numbers::<[u32; 2]>(&analysis["pairs"]), pairs, "{source}");
    }
}

#[test]
fn the_path_shows_turns_and_pixels_off_it_are_labelled_too() {
    let (plus, clockwise, print, open) = ([0, 255, 0], [0, 255, 255], [0, 0, 255], [255, 255, 0]);
    let drawn = picture("brainloller", 2, &[plus, clockwise, open, print]);
    let analysis = Server::new().ask("analyse", &drawn);
    let (east, south) = (1, 2);
    assert_eq!(numbers::<[u32; 2]>(&analysis["path"]), [[0, east], [1, south], [3, south]]);
    assert_eq!(looks(&analysis, "label"), json!(["+", "↻", "[", "."]));
    assert_eq!(analysis["count"], 2);
}

#[test]
fn each_colour_of_a_palette_means_what_its_label_says() {
    let server = Server::new();
    for dialect in ["brainloller", "extended-brainloller", "braincopter", "pocketfuck"] {
        let palette = server.ask("analyse", &picture(dialect, 1, &[[0; 3]]))["palette"].take();
        let commands = palette.as_array().unwrap().iter().filter(|it| it["label"] != "");
        let (labels, colours): (Vec<_>, Vec<_>) = commands
            .map(|it| {
                (&it["label"], [0, 1, 2].map(|at| it["background"][at].as_u64().unwrap() as u8))
            })
            .unzip();
        assert!(labels.len() >= 10, "{dialect}");
        let analysis = server.ask("analyse", &picture(dialect, colours.len(), &colours));
        assert_eq!(looks(&analysis, "label"), json!(labels), "{dialect}");
    }
}

#[test]
fn a_text_plugin_with_no_look_is_coloured_and_stepped_by_its_ops() {
    let scratch = Scratch::new();
    let ook = c_library("plugins/ook/ook.c", scratch.folder(), "ook", &[]);
    let server = Server::with(["--plugin".as_ref(), ook.as_os_str()]);
    let program = text("ook", "Ook. Ook. Ook! Ook.");
    let analysis = server.ask("analyse", &program);
    let roles = looks(&analysis, "role");
    assert_eq!([&roles[0], &roles[9], &roles[10]], ["arithmetic", "", "stream"]);
    assert_eq!(analysis["palette"], json!([]));
    let snapshot = server.start(&program, "", &[]).go(0, Some(1));
    assert_eq!(snapshot["next"]["at"]["position"], 10);
}

#[test]
fn the_frozen_picture_plugin_is_labelled_and_run_by_its_ops() {
    let scratch = Scratch::new();
    let tally = c_library("tests/frozen/tally.c", scratch.folder(), "tally", &[]);
    let server = Server::with(["--plugin".as_ref(), tally.as_os_str()]);
    let drawn = picture("tally", 2, &[[b'H', 0, 0], [b'i' - b'H', 0, 0]]);
    let analysis = server.ask("analyse", &drawn);
    assert_eq!(looks(&analysis, "label"), json!(["count", "count"]));
    assert_eq!(numbers::<[u32; 2]>(&analysis["path"]), [[0, 1], [1, 1]]);
    let snapshot = server.start(&drawn, "", &[]).go(0, None);
    assert_eq!(numbers::<u8>(&snapshot["output"]), b"Hi");
    assert_eq!(snapshot["registers"], json!([{ "name": "tally", "value": b'i' }]));
}

#[test]
fn only_a_dialect_that_packs_its_commands_has_a_packing() {
    let (server, words) = (Server::new(), ["+", "-", ">", "<", ",", ".", "[", "]"]);
    for (dialect, expected) in [
        ("pocketfuck", json!({ "channels": 3, "bits": 3, "words": words })),
        ("pocketfuck+", json!({ "channels": 4, "bits": 3, "words": words })),
        ("braincopter", Value::Null),
    ] {
        // With eight `]`, this is no program.
        let analysis = server.ask("analyse", &picture(dialect, 1, &[[255; 3]]));
        assert_eq!(analysis["packing"], expected, "{dialect}");
        assert!(
            expected.is_null()
                || looks(&analysis, "label")[0].as_str().unwrap().starts_with("]]]]]]]]")
        );
    }
}
