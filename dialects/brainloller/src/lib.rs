//! Brainloller, Extended Brainloller and Braincopter: Brainfuck along a path through a picture.
//!
//! The three share the [`walk`], and differ in the [`palette`] that gives pixels their meaning.
//! A [`reading`] first undoes any [`enlargement`]; [`layout`] goes the other way, for `convert`.

#![forbid(unsafe_code)]

mod blurred;
mod chance;
mod enlargement;
mod layout;
mod look;
mod palette;
mod reading;
mod walk;

use brainprism_brainfuck::STORAGE;
use brainprism_sdk::{
    Builder, CODEL, Confidence, Declaration, Dialect, Encoder, Medium, Message, NumberOption,
    Presenter, Result, Source, abi,
};

use palette::Palette;
use reading::Reading;
use walk::Survey;

brainprism_sdk::plugin!(Brainloller, ExtendedBrainloller, Braincopter);

const TOLERANCE: NumberOption = NumberOption::new(
    "tolerance",
    "Take the nearest command colour within this much a channel, for screenshots and JPEGs",
    0..=255,
);

/// Enough for any screenshot, yet short of halfway from one command colour to the next.
const USUAL_TOLERANCE: u8 = 60;

struct Brainloller;

impl Dialect for Brainloller {
    const NAME: &str = "brainloller";
    const SUMMARY: &str = "Brainfuck in ten colours, along a path that turns";
    const MEDIUM: Medium = Medium::PICTURE;
    const FLAGS: u32 = abi::Dialect::USUAL | abi::Dialect::NOTES_THE_WALL;
    const OPTIONS: &[Declaration] = &[CODEL.declare(), TOLERANCE.declare()];
    const ENCODER: Option<Encoder> = Some(|it| layout::encode(it, Palette::Plain(0)));
    const PRESENTER: Option<Presenter> =
        Some(|it, easel| look::present(&it.picture, Palette::Plain(tolerance(it)), easel));

    fn recognise(source: &Source) -> Confidence {
        recognise_colours(source, Palette::Plain(tolerance(source)))
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        decode_colours(source, Palette::Plain(tolerance(source)), program)
    }
}

struct ExtendedBrainloller;

impl Dialect for ExtendedBrainloller {
    const NAME: &str = "extended-brainloller";
    const SUMMARY: &str = "Brainloller with nine more colours, for Extended Brainfuck's commands";
    const MEDIUM: Medium = Medium::PICTURE;
    const FLAGS: u32 = abi::Dialect::NOTES_THE_WALL;
    const OPTIONS: &[Declaration] = Brainloller::OPTIONS;
    const ENCODER: Option<Encoder> = Some(|it| layout::encode(it, Palette::Extended(0)));
    const PRESENTER: Option<Presenter> =
        Some(|it, easel| look::present(&it.picture, Palette::Extended(tolerance(it)), easel));

    fn recognise(source: &Source) -> Confidence {
        recognise_colours(source, Palette::Extended(tolerance(source)))
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        program.name(STORAGE, "storage");
        decode_colours(source, Palette::Extended(tolerance(source)), program)
    }
}

struct Braincopter;

impl Dialect for Braincopter {
    const NAME: &str = "braincopter";
    const SUMMARY: &str = "Brainloller hidden in any picture: a colour modulo 11 is the command";
    const MEDIUM: Medium = Medium::PICTURE;
    const FLAGS: u32 = abi::Dialect::NOTES_THE_WALL;
    const OPTIONS: &[Declaration] = &[CODEL.declare()];
    const ENCODER: Option<Encoder> = Some(|it| layout::encode(it, Palette::Modular));
    const PRESENTER: Option<Presenter> =
        Some(|it, easel| look::present(&it.picture, Palette::Modular, easel));

    fn recognise(source: &Source) -> Confidence {
        let Some((reading, survey)) = hidden_program(source) else { return Confidence::NO };
        reading.doubt(&survey).map_or(Confidence::LIKELY, |doubt| doubted(source, doubt))
    }

    fn decode(source: &Source, program: &mut Builder) -> Result<()> {
        if source.picture.is_lossy() {
            let text = "every bit counts in braincopter, but this picture's format is lossy";
            return Err(Message::new(text).help("use the original picture, in a format like PNG"));
        }
        let reading = Reading::new(source, Palette::Modular);
        let survey = reading.decode(program);
        reading.conclude(source, &survey)
    }
}

/// What Braincopter makes of a picture, if that is a program.
fn hidden_program<'a>(source: &'a Source) -> Option<(Reading<'a>, Survey)> {
    if source.picture.is_lossy() {
        return None;
    }
    // Chance makes short programs here: a white border is a row of `.`, and a Brainloller picture
    // whose colours are off is a scramble of its first row.
    let reading = Reading::new(source, Palette::Modular);
    let survey = reading.survey();
    let is_off_colour = || {
        let tolerant = Reading::with_tolerance(source);
        tolerant.is_drawn() && tolerant.has_change && tolerant.commands > survey.commands
    };
    (survey.is_program() && survey.has_change && !is_off_colour()).then_some((reading, survey))
}

/// Has a picture refused, unless another dialect is sure of it.
fn doubted(source: &Source, doubt: Message) -> Confidence {
    source.host.warn(doubt);
    Confidence::FALLBACK
}

/// How sure it is that a program in colours is meant, and is not the cover of one in Braincopter.
/// Chance seldom makes an intricate program, so the one of more runs is the likelier.
fn weigh(source: &Source, reading: &Reading, shown: &Survey) -> Confidence {
    // A cover's stripes, once a program has been hidden in them, pass for a few blurred cells.
    const MOST_STRIPES: usize = 12;
    let is_credible = shown.has_change && (!reading.is_blurred() || shown.runs > MOST_STRIPES);
    let is_whole = is_credible && shown.blanks_before_last == 0;
    if is_whole && (shown.has_loop || shown.is_drawn()) {
        source.host.note(Message::new("").at(walk::START));
        return Confidence::CERTAIN;
    }
    match hidden_program(source) {
        None => Confidence::CERTAIN,
        Some((_, hidden)) if is_credible && shown.runs >= hidden.runs => {
            Confidence(Confidence::LIKELY.0 + 1)
        }
        Some(_) => Confidence(Confidence::LIKELY.0 - 1),
    }
}

fn tolerance(source: &Source) -> u8 {
    TOLERANCE.get(source.host).unwrap_or(0) as u8
}

/// Both colour dialects ask whether the path needs the extended colours, so that just one of them
/// claims it. A few commands that make no program do not outrank Braincopter.
fn recognise_colours(source: &Source, palette: Palette) -> Confidence {
    let refuse = |hint| {
        if matches!(palette, Palette::Plain(_)) {
            source.host.note(hint);
        }
        Confidence::NO
    };
    if let Err(hint) = check_lossless(source) {
        return refuse(hint);
    }
    let reading = Reading::new(source, palette);
    if reading.needs_extended() != matches!(palette, Palette::Extended(_)) {
        return Confidence::NO;
    }
    let survey = reading.survey();
    if let Err(hint) = reading.check_colours(source, &survey) {
        return refuse(hint);
    }
    match reading.doubt(&survey) {
        Some(doubt) if survey.commands == 0 => refuse(doubt),
        Some(doubt) => doubted(source, doubt),
        None if survey.is_program() => weigh(source, &reading, &survey),
        None if survey.commands > 0 => Confidence::FALLBACK,
        None => Confidence::NO,
    }
}

fn decode_colours(source: &Source, palette: Palette, program: &mut Builder) -> Result<()> {
    check_lossless(source)?;
    let reading = Reading::new(source, palette);
    let survey = reading.decode(program);
    reading.check_colours(source, &survey)?;
    reading.conclude(source, &survey)
}

/// A few pixels of a lossy picture may match by luck, and would run as some other program.
fn check_lossless(source: &Source) -> Result<()> {
    if source.picture.is_lossy() && tolerance(source) == 0 {
        return Err(needs_tolerance(
            "this picture's format is lossy, so its colours are not exact",
        ));
    }
    Ok(())
}

fn needs_tolerance(problem: &str) -> Message {
    Message::new(problem)
        .help(format!("pass --tolerance {USUAL_TOLERANCE} to take the nearest Brainloller colours"))
}
