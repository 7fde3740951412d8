//! How a run ended.

use super::Times;
use crate::abi::Place;
use crate::machine::{Canvas, Cause, Stop};
use crate::program::Image;

/// What a run left behind. Its output has been flushed, however it ended, if the writer would take it.
#[derive(Debug)]
#[must_use]
#[non_exhaustive]
pub struct Outcome {
    /// Whether the program finished, or what stopped it.
    pub result: Result<(), Stop>,
    /// The steps taken, if they were counted. A step that faults counts.
    pub steps: Option<u64>,
    /// What the program printed, and the writer did not take: it failed, or was still not ready when
    /// the run was cancelled or out of time.
    pub unwritten: Vec<u8>,
    /// The final picture, if the memory is a grid.
    pub canvas: Option<Canvas>,
    /// Whether the program asked for more input than there was.
    pub read_past_end: bool,
    /// The value of the cell that the first pointer ended on.
    pub cell: u64,
    /// The first move that an end of the tape stopped, if any did.
    pub first_stopped: Option<Place>,
    /// Where the time went, if [`Settings::measure_times`](crate::Settings::measure_times) asked.
    pub times: Option<Times>,
    /// What the machine came to hold, if [`Settings::keep_image`](crate::Settings::keep_image) asked.
    pub image: Option<Image>,
}

impl Outcome {
    /// The outcome of a run that could not begin, as when its memory could not be reserved.
    pub fn unstarted(cause: Cause) -> Self {
        let result = Err(Stop { cause, place: None });
        Self {
            result,
            steps: None,
            unwritten: Vec::new(),
            canvas: None,
            read_past_end: false,
            cell: 0,
            first_stopped: None,
            times: None,
            image: None,
        }
    }
}
