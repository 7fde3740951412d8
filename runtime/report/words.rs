//! The words for the settings, on the command line and in the studio's requests.

use brainprism_runtime::{Edge, Engine, Eof, Io, Level, MachineFlags, Overflow, Width};

/// The values of `--engine`.
pub const ENGINES: &[(&str, Engine)] =
    &[("auto", Engine::Auto), ("jit", Engine::Jit), ("interp", Engine::Interpreter)];
/// The values of `-O`.
pub const LEVELS: &[(&str, Level)] = &[("0", Level::O0), ("1", Level::O1), ("2", Level::O2)];
/// The values of `--cell`.
pub const WIDTHS: &[(&str, Width)] = MachineFlags::WIDTHS;
/// The values of `--eof`.
pub const EOFS: &[(&str, Eof)] = MachineFlags::EOFS;
/// The values of `--edge`.
pub const EDGES: &[(&str, Edge)] = MachineFlags::EDGES;
/// The values of `--overflow`.
pub const OVERFLOWS: &[(&str, Overflow)] = MachineFlags::OVERFLOWS;
/// The values of `--io`.
pub const IOS: &[(&str, Io)] = MachineFlags::IOS;

/// The word for `value` in one of the tables.
pub fn word_for<T: PartialEq>(table: &[(&'static str, T)], value: &T) -> &'static str {
    table.iter().find(|(_, its)| its == value).map_or("", |(word, _)| word)
}
