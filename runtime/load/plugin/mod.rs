//! The host's side of the plugin ABI: finding dialects, choosing one, and calling it.

mod appearance;
#[cfg(feature = "bundles")]
mod bundle;
mod bundled;
mod call;
mod carrying;
mod choice;
mod descriptor;
mod dialect;
mod options;
mod reading;
mod registry;
mod search;
mod table_file;
mod tables;
mod verdict;

pub use appearance::{Appearance, Swatch};
pub use dialect::{Converted, Dialect, Layout, Loaded, Origin};
pub use options::{DialectOption, OptionValue, Options};
pub use registry::Registry;
