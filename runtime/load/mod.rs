//! From a file to a verified program: decoding the source, and calling its dialect's plugin.

mod error;
mod plugin;
mod source;

pub use error::{Error, ErrorKind};
pub use plugin::{
    Appearance, Converted, Dialect, DialectOption, Layout, Loaded, OptionValue, Options, Origin,
    Registry, Swatch,
};
pub use source::{Heading, Location, Picture, Source};
