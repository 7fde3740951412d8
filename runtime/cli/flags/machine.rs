//! The flags that describe the machine.

use brainprism_report::{EDGES, EOFS, IOS, OVERFLOWS, WIDTHS};
use brainprism_runtime::{Edge, Eof, Io, Overflow, Settings, Width};

use crate::flags::values::one_of;

const HEADING: &str = "The machine";

#[derive(clap::Args)]
#[group(skip)]
pub struct MachineArguments {
    /// The width of a cell; by default the dialect's narrowest
    #[arg(long, value_name = "BITS", value_parser = one_of(WIDTHS), help_heading = HEADING)]
    cell: Option<Width>,

    /// What reading past the end of the input does to the cell; by default it stores zero
    #[arg(long, value_parser = one_of(EOFS), allow_negative_numbers = true, help_heading = HEADING)]
    eof: Option<Eof>,

    /// Make the tape cells 0 to N-1
    #[arg(long, value_name = "N", help_heading = HEADING)]
    tape: Option<u64>,

    /// What a move past an end of the tape does; by default the dialect's rule, or with --tape error
    #[arg(long, value_parser = one_of(EDGES), help_heading = HEADING)]
    edge: Option<Edge>,

    /// What taking a cell above its largest value or below 0 does
    #[arg(long, value_parser = one_of(OVERFLOWS), help_heading = HEADING)]
    overflow: Option<Overflow>,

    /// What a cell is read from and printed as
    #[arg(long, value_parser = one_of(IOS), help_heading = HEADING)]
    io: Option<Io>,

    /// Read a CR LF in the input as LF
    #[arg(long, help_heading = HEADING)]
    crlf: bool,
}

impl MachineArguments {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.width, settings.eof) = (self.cell, self.eof.unwrap_or_default());
        (settings.tape, settings.edge, settings.overflow) = (self.tape, self.edge, self.overflow);
        (settings.io, settings.crlf) = (self.io, self.crlf);
        settings
    }
}
