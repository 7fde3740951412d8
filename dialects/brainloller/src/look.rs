//! The palette and the path, as the studio shows them.

use brainprism_sdk::{Colour, Easel, Picture, Place};

use crate::palette::{Meaning, Palette};
use crate::walk::{START, after, walk};

const BLACK: [u8; 4] = [0, 0, 0, u8::MAX];

pub fn present(picture: &Picture, palette: Palette, easel: &Easel) {
    let commands = (0..).zip(palette.words());
    let entries: Vec<_> = commands
        .map(|(index, (name, action))| (Meaning::Command(index), *name, action.describe()))
        .chain([
            (Meaning::Clockwise, "↻", "turn clockwise".into()),
            (Meaning::Anticlockwise, "↺", "turn anticlockwise".into()),
            (Meaning::Nothing, "", "nothing".into()),
        ])
        .collect();
    for (meaning, label, help) in &entries {
        // Braincopter has no colours of its own, so it gets the nearest to Brainloller's.
        let usual = Palette::Extended(0).paint(*meaning, BLACK);
        easel.colour(label, help, Colour(palette.paint(*meaning, usual)));
    }

    let entry = |&pixel| {
        let meaning = palette.meaning(pixel);
        entries.iter().position(|entry| entry.0 == meaning).map_or(u16::MAX, |index| index as u16)
    };
    easel.meanings(&Vec::from_iter(picture.pixels().iter().map(entry)));

    let mut last = None;
    walk(picture, palette, |stretch| {
        let end = stretch.start.advanced(stretch.length - 1);
        let leaving = Place { facing: after(end, stretch.meaning).facing, ..end };
        if leaving.facing != end.facing {
            easel.path_to(leaving);
        } else if last.is_none() {
            easel.path_to(START);
        }
        last = Some(leaving);
    });
    last.into_iter().for_each(|end| easel.path_to(end));
}
