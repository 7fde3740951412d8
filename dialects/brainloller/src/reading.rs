//! One way of reading a picture: its cells, and the palette that gives them meaning.

use brainprism_brainfuck::EXTENDED;
use brainprism_sdk::{Builder, CODEL, Message, Picture, Place, Result, Source};

use crate::enlargement::{self, Evidence};
use crate::palette::{Meaning, Palette};
use crate::walk::{Survey, walk};
use crate::{USUAL_TOLERANCE, blurred, needs_tolerance};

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
        let sharp = enlargement::detect(picture).map(|grid| (grid, Cells::Sharp));
        let blurred = || blurred::detect(picture, palette).map(|grid| (grid, Cells::Blurred));
        // In a lossy picture, a sharp grid is the format's own blocks or mere chance.
        let grid = match picture.is_lossy() {
            true => blurred().or(sharp),
            false => sharp.or_else(blurred),
        };
        let Some((grid, found)) = grid else { return as_it_is };
        let enlarged = Self { cells: grid.cells(picture), found, palette };
        // Turns that were thickened derail a walk, and shrinking a true path only loses commands.
        let merit = |reading: &Self| {
            let palette = match (found, palette) {
                (Cells::Blurred, _) => Palette::Extended(USUAL_TOLERANCE),
                _ => palette,
            };
            let survey = Survey::of(&reading.cells, palette);
            (survey.is_program(), survey.commands)
        };
        let (wins, whole) = match grid.evidence {
            Evidence::Strong => return enlarged,
            Evidence::Weak => (merit(&enlarged), merit(&as_it_is)),
        };
        if wins > whole && (wins.0 || found == Cells::Sharp) { enlarged } else { as_it_is }
    }

    pub fn survey(&self) -> Survey {
        Survey::of(&self.cells, self.palette)
    }

    /// Pushes the path's commands.
    pub fn decode(&self, program: &mut Builder) -> Survey {
        program.machine(self.palette.machine());
        program.cells(self.cells.width(), self.cells.height());
        let mut survey = Survey::default();
        walk(&self.cells, self.palette, |place, _, meaning| {
            survey.count(meaning);
            if let Meaning::Command(command) = meaning {
                let (name, action) = EXTENDED[usize::from(command)];
                program.push(name, action, place);
            }
        });
        survey
    }

    /// Whether the path has Extended Brainloller's colours. They lie between the plain ones, so a
    /// shifted plain colour may be nearest to one: they count if they fit the picture far better.
    pub fn needs_extended(&self, survey: &Survey) -> bool {
        let tolerance = self.palette.tolerance();
        if !survey.has_extended || tolerance == 0 {
            return survey.has_extended;
        }
        let (mut plain, mut extended) = (0, 0);
        walk(&self.cells, self.palette, |_, pixel, meaning| {
            if meaning != Meaning::Nothing {
                plain = Palette::Plain(0).nearest(pixel).0.max(plain);
                extended = self.palette.nearest(pixel).0.max(extended);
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
        let tolerant = Reading::new(source, Palette::Extended(USUAL_TOLERANCE)).survey();
        if tolerant.is_program() && tolerant.commands != survey.commands {
            return Err(needs_tolerance("this picture's colours are near Brainloller's, but off"));
        }
        Ok(())
    }

    /// Says whatever would otherwise let the picture run silently as another program, or as none.
    pub fn remark(&self, source: &Source, survey: &Survey) -> Result<()> {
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
            source.host.warn(empty);
        }
        if let Some(place) = self.near_miss(survey) {
            let problem = "this colour is nearly a command's, but does nothing";
            source.host.warn(needs_tolerance(problem).at(place));
        }
        Ok(())
    }

    /// The first cell among the commands that only just fails to be one.
    fn near_miss(&self, survey: &Survey) -> Option<Place> {
        if self.palette == Palette::Modular || survey.blanks_before_last == 0 {
            return None;
        }
        let (mut first, mut blanks) = (None, 0);
        walk(&self.cells, self.palette, |place, pixel, meaning| {
            if meaning == Meaning::Nothing && blanks < survey.blanks_before_last {
                blanks += 1;
                if first.is_none() && self.palette.nearest(pixel).0 <= NEAR_MISS {
                    first = Some(place);
                }
            }
        });
        first
    }
}
