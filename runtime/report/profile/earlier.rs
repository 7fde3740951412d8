//! An earlier profile, read back from its JSON.

use serde::Deserialize;

use super::By;

/// As much of an earlier report in JSON as a comparison needs.
#[derive(Deserialize)]
pub struct Earlier {
    pub(super) steps: Option<f64>,
    pub(super) samples: Option<f64>,
    pub(super) running_seconds: f64,
    pub(super) by: Option<By>,
    pub(super) loops: Vec<Row>,
    #[serde(default)]
    pub(super) groups: Vec<Row>,
}

#[derive(Deserialize)]
pub(super) struct Row {
    #[serde(alias = "excerpt")]
    pub(super) name: String,
    #[serde(rename = "self")]
    pub(super) own: f64,
}

impl Earlier {
    /// Reads a report, and checks that it can be held against one of this mode and these rows.
    pub fn read(json: &str, is_exact: bool, by: By) -> Result<Self, String> {
        let this: Self = serde_json::from_str(json.trim_start_matches('\u{FEFF}'))
            .map_err(|error| format!("it is no profile in JSON: {error}"))?;
        match (this.steps.is_some(), is_exact) {
            (true, false) => Err("it counts steps, so this profile needs --exact too".into()),
            (false, true) => Err("it was sampled, so this profile must not be --exact".into()),
            _ if matches!(by, By::Section | By::Source) && this.by != Some(by) => {
                Err(format!("it was not made with --by {}", by.words()[0]))
            }
            _ => Ok(this),
        }
    }

    pub(super) fn whole(&self) -> f64 {
        self.steps.unwrap_or(self.running_seconds)
    }
}
