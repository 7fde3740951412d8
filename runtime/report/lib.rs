//! What the command line and the studio say alike: messages, endings, the words for settings, and a
//! canvas as a file.

mod canvas;
mod cells;
mod dialect;
mod message;
mod size;
mod stop;
mod words;

pub use canvas::write_png;
pub use cells::starting_cells;
pub use dialect::{describe, medium};
pub use message::{Report, printable};
pub use size::parse_size;
pub use stop::{conflicting, endless_reading, stopped, walled};
pub use words::{EDGES, ENGINES, EOFS, IOS, LEVELS, OVERFLOWS, WIDTHS, word_for};
