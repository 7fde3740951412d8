//! One way of reading a picture: its cells, and the palette that gives them meaning.

use std::cmp;

use brainprism_brainfuck::EXTENDED;
use brainprism_sdk::{Builder, CODEL, Message, Picture, Place, Result, Source};

use crate::enlargement::{self, Evidence};
use crate::palette::{Meaning, Palette};
use crate::walk::{Stretch, Survey, walk};
use crate::{USUAL_TOLERANCE, blurred, chance, needs_tolerance};

/// A colour this near to a command's was almost surely meant to be it.
const NEAR_MISS: u8 = 8;

/// How the cells were found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cells {
    /// `--codel` or the marker gave their size.
    Given,
    /// They are the pixels.
    Pixels,
    /// They are blocks of one colour each.
    Sharp,
    /// They are blocks whose colours vary or run into each other.
    Blurred,
}

pub struct Reading<'a> {
    cells: Picture<'a>,
    found: Cells,
    palette: Palette,
}

impl<'a> Reading<'a> {
    /// Finds the cells of a picture that may have been enlarged.
    pub fn new(source: &'a Source, palette: Palette) -> Self {
        let picture = &source.picture;
        if let Some(codel) = CODEL.get(source.host) {
            return Self { cells: picture.in_cells(codel), found: Cells::Given, palette };
        }
        let as_it_is = Self { cells: picture.view(), found: Cells::Pixels, palette };
        // In a lossy picture, a sharp grid is the format's own blocks or mere chance.
        let order = match picture.is_lossy() {
            true => [Cells::Blurred, Cells::Sharp],
            false => [Cells::Sharp, Cells::Blurred],
        };
        let enlarged = order.into_iter().find_map(|found| {
            let grid = match found {
                Cells::Sharp => enlargement::detect(picture),
                _ => blurred::detect(picture, palette),
            }?;
            let enlarged = Self { cells: grid.cells(picture), found, palette };
            enlarged.outranks(&as_it_is, grid.evidence).then_some(enlarged)
        });
        enlarged.unwrap_or(as_it_is)
    }

    /// Whether these cells are a likelier reading than the picture's own `pixels`. Turns that were
    /// thickened derail a walk, and shrinking a true path only loses commands.
    fn outranks(&self, pixels: &Self, evidence: Evidence) -> bool {
        match (self.found, evidence) {
            (Cells::Sharp, Evidence::Strong) => true,
            (Cells::Sharp, Evidence::Weak) if self.palette == Palette::Modular => {
                self.survey().merit() > pixels.survey().merit()
            }
            (Cells::Sharp, Evidence::Weak) => {
                let (cells, exact) = (self.survey(), pixels.survey());
                cells.merit() > exact.merit()
                    && (cells.is_program() || cells.blanks_before_last == 0)
            }
            (_, Evidence::Strong) => !Survey::of(&pixels.cells, Palette::Extended(0)).is_drawn(),
            (_, Evidence::Weak) => {
                let (cells, whole) = (self.tolerant_survey(), pixels.tolerant_survey());
                cells.is_program() && cells.merit() > whole.merit()
            }
        }
    }

    /// The best that the usual tolerance makes of the cells, with either set of colours.
    fn tolerant_survey(&self) -> Survey {
        let [plain, extended] = [Palette::Plain, Palette::Extended]
            .map(|palette| Survey::of(&self.cells, palette(USUAL_TOLERANCE)));
        cmp::max_by_key(extended, plain, Survey::merit)
    }

    /// What a picture would be with the usual tolerance.
    pub fn with_tolerance(source: &Source) -> Survey {
        Reading::new(source, Palette::Plain(USUAL_TOLERANCE)).tolerant_survey()
    }

    pub fn is_blurred(&self) -> bool {
        self.found == Cells::Blurred
    }

    pub fn survey(&self) -> Survey {
        Survey::of(&self.cells, self.palette)
    }

    /// Pushes the path's commands.
    pub fn decode(&self, program: &mut Builder) -> Survey {
        program.machine(self.palette.machine());
        program.cells(self.cells.width(), self.cells.height());
        let mut survey = Survey::default();
        walk(&self.cells, self.palette, |stretch| {
            survey.count(stretch);
            if let Meaning::Command(command) = stretch.meaning {
                let (name, action) = EXTENDED[usize::from(command)];
                program.push_run(name, action, stretch.start, stretch.length);
            }
        });
        survey
    }

    /// Whether the path has Extended Brainloller's colours. They lie between the plain ones, so a
    /// shifted plain colour may be nearest to one: they count if they fit the picture far better.
    pub fn needs_extended(&self) -> bool {
        let tolerance = self.palette.tolerance();
        let all = Palette::Extended(tolerance);
        if tolerance == 0 {
            return Survey::of(&self.cells, all).has_extended;
        }
        let (mut plain, mut extended) = (0, 0);
        walk(&self.cells, Palette::Plain(tolerance), |Stretch { pixel, .. }| {
            if all.meaning(pixel) != Meaning::Nothing {
                plain = Palette::Plain(0).nearest(pixel).0.max(plain);
                extended = all.nearest(pixel).0.max(extended);
            }
        });
        plain > tolerance || plain / 2 > extended
    }

    /// Refuses to read exactly a picture that is a program only with `--tolerance`.
    pub fn check_colours(&self, source: &Source, survey: &Survey) -> Result<()> {
        if self.palette.tolerance() > 0 || survey.blanks == 0 {
            return Ok(());
        }
        let trusted = match self.found {
            Cells::Given => survey.is_balanced() && survey.commands > 0,
            Cells::Pixels | Cells::Sharp => survey.is_program(),
            Cells::Blurred => false,
        };
        if trusted {
            return Ok(());
        }
        let tolerant = Reading::with_tolerance(source);
        if tolerant.is_program() && tolerant.commands != survey.commands {
            return Err(needs_tolerance("this picture's colours are near Brainloller's, but off"));
        }
        Ok(())
    }

    /// Why the picture may be in none of these dialects, although its path has commands.
    pub fn doubt(&self, survey: &Survey) -> Option<Message> {
        chance::doubt(&self.cells, self.palette, survey)
    }

    /// Notes an enlargement, and refuses a picture that would run as another program, or as none.
    pub fn conclude(&self, source: &Source, survey: &Survey) -> Result<()> {
        if matches!(self.found, Cells::Sharp | Cells::Blurred) {
            let (columns, rows) = (self.cells.width(), self.cells.height());
            let factor = f64::from(source.picture.width()) / f64::from(columns);
            let factor = (factor * 100.0).round() / 100.0;
            source.host.note(Message::new(format!(
                "reading an enlarged picture as {columns}×{rows} cells of {factor} pixels \
                 (--codel 1 reads every pixel)"
            )));
        }
        if survey.commands == 0 {
            let empty = Message::new("there is no command on the path from the top left pixel");
            if self.found != Cells::Given {
                return Err(empty.help("crop any border, or try --tolerance or another --dialect"));
            }
            source.host.note(empty);
        }
        let near_miss = (!source.host.is_dialect_named()).then(|| self.near_miss(survey)).flatten();
        near_miss.map_or(Ok(()), |(place, distance)| {
            let help = format!(
                "--tolerance {distance} takes it for that command, and with --dialect it is blank"
            );
            Err(Message::new("this colour is nearly a command's, but not quite")
                .at(place)
                .help(help))
        })
    }

    /// The first cell among the commands that only just fails to be one, and how far off it is.
    fn near_miss(&self, survey: &Survey) -> Option<(Place, u8)> {
        if self.palette == Palette::Modular || survey.blanks_before_last == 0 {
            return None;
        }
        let tolerance = self.palette.tolerance();
        let reach = tolerance.saturating_add(NEAR_MISS.max(tolerance / 2));
        let (mut first, mut blanks) = (None, 0);
        walk(&self.cells, self.palette, |Stretch { start, length, pixel, meaning }| {
            if meaning == Meaning::Nothing && blanks < survey.blanks_before_last && first.is_none()
            {
                blanks += length as usize;
                first = Some((start, self.palette.nearest(pixel).0)).filter(|it| it.1 <= reach);
            }
        });
        first
    }
}
