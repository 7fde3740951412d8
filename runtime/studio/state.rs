//! What the studio was started with.

use brainprism_runtime::{Limits, Registry, Settings};
use serde_json::Value;

pub struct Studio {
    pub registry: Registry,
    pub settings: Settings,
    pub limits: Limits,
    /// The file that was named, as it was at the start. No other is ever read.
    pub file: Value,
}
