//! What the command line and the studio say alike: messages, endings, and the words for settings.

mod dialect;
mod message;
mod size;
mod stop;
mod words;

pub use dialect::{describe, medium};
pub use message::{Report, printable};
pub use size::parse_size;
pub use stop::stopped;
pub use words::{ENGINES, EOFS, LEVELS, WIDTHS, word_for};
