//! Everything that depends on the operating system.

pub mod crash;
pub(crate) mod library;
pub(crate) mod memory;
pub(crate) mod pages;
pub mod paths;
pub(crate) mod sampling;
pub mod signals;
pub mod stdio;

/// An error as the end of a sentence: `no such file or directory`, with no number after it.
pub fn describe(error: &std::io::Error) -> String {
    let text = error.to_string();
    let mut text = text.split(" (os error ").next().unwrap_or_default().to_owned();
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    text
}
