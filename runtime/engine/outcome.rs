//! How a run ended.

use std::io;

use crate::abi::Place;
use crate::machine::Canvas;

/// What a run left behind. Its output has been flushed, however it ended.
#[derive(Debug)]
#[must_use]
#[non_exhaustive]
pub struct Outcome {
    /// Whether the program finished, or what stopped it.
    pub result: Result<(), Stop>,
    /// The steps taken, if they were counted. A step that faults counts.
    pub steps: Option<u64>,
    /// The final picture, if the memory is a grid.
    pub canvas: Option<Canvas>,
    /// Whether the program asked for more input than there was.
    pub read_past_end: bool,
}

impl Outcome {
    /// The outcome of a run that could not even begin.
    #[doc(hidden)]
    pub fn unstarted(cause: Cause) -> Self {
        let result = Err(Stop { cause, place: None });
        Self { result, steps: None, canvas: None, read_past_end: false }
    }
}

/// Why a program did not finish, and where it was.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct Stop {
    /// Why it stopped.
    pub cause: Cause,
    /// The command that failed, or that was next.
    pub place: Option<Place>,
}

/// Why a program did not finish.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// It took all the steps of [`Limits::steps`](crate::Limits::steps).
    #[error("the step limit was reached")]
    StepLimit,
    /// It ran for all of [`Limits::time`](crate::Limits::time).
    #[error("the time limit was reached")]
    TimeLimit,
    /// A pointer went beyond [`Limits::memory`](crate::Limits::memory).
    #[error("the pointer moved beyond the memory limit")]
    MemoryLimit,
    /// It needed memory that was within the limit, but that the system would not give.
    #[error("the system would give no more memory")]
    OutOfMemory,
    /// It divided by zero.
    #[error("division by zero")]
    DivisionByZero,
    /// Its calls nested too deeply.
    #[error("calls are nested more than {} deep", crate::machine::MOST_FRAMES)]
    CallDepth,
    /// Its [`Cancel`](crate::Cancel) was thrown.
    #[error("interrupted")]
    Cancelled,
    /// Its input could not be read.
    #[error("could not read the input: {0}")]
    Input(io::Error),
    /// Its output could not be written.
    #[error("could not write the output: {0}")]
    Output(io::Error),
}
