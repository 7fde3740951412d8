//! A profile as a table, a page, JSON, folded stacks or a heat map.

mod advice;
mod by;
mod changes;
mod columns;
mod earlier;
mod excerpt;
mod findings;
mod formats;
mod group_table;
mod groups;
mod heat;
mod heatmap;
mod legend;
mod page;
mod table;
mod words;

pub use by::By;
pub use earlier::Earlier;
pub use findings::{Findings, Work};
pub use formats::{folded, json};
pub use heatmap::write as heatmap;
pub use page::write as page;
pub use table::render as table;
pub use words::frame;
