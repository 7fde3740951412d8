//! What all of the page's questions share.

use std::sync::{Arc, Mutex};

use brainprism_runtime::{Cancel, Limits, Registry, Settings};

use crate::tables::Tables;

/// What a studio was started with.
#[derive(Clone)]
pub struct Studio {
    pub(crate) registry: Registry,
    pub(crate) settings: Settings,
    pub(crate) limits: Limits,
    pub(crate) tables: Arc<Tables>,
    /// The switch of the newest measurement of heat, so that there is only ever one.
    pub(crate) measuring: Arc<Mutex<Cancel>>,
}

impl Studio {
    /// Every run has these `settings` and `limits`. Their machine is the one that documents start on.
    pub fn new(registry: Registry, settings: Settings, limits: Limits) -> Self {
        Self { registry, settings, limits, tables: Arc::default(), measuring: Arc::default() }
    }
}
