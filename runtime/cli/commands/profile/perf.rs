//! The map from which Linux `perf` names the code that a JIT made.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write;

use brainprism_runtime::observe::{Sampler, Symbol};

use crate::output::failure::Result;
use crate::output::files;
use brainprism_report::Subject;
use brainprism_report::printable;
use brainprism_report::profile;

/// Writes the map, unless there is no machine code.
pub fn write_map(sampler: &Sampler, subject: &Subject) -> Result {
    let (file, mut map) = (printable(subject.source.name()), String::new());
    for (addresses, symbol) in sampler.symbols() {
        let name = match symbol {
            Symbol::Scope(frame) => profile::frame(frame, subject),
            Symbol::Top => "outside loops".into(),
            Symbol::Shared => "scans and exits".into(),
        };
        let (start, length) = (addresses.start, addresses.end - addresses.start);
        let _ = writeln!(map, "{start:x} {length:x} {file} {name}");
    }
    let Some(path) = brainprism_os::paths::perf_map().filter(|_| !map.is_empty()) else {
        return Ok(());
    };
    // Anyone may have left a link by that name.
    let _ = fs::remove_file(&path);
    let written = File::create_new(&path).and_then(|mut file| file.write_all(map.as_bytes()));
    written.map_err(|error| files::unwritable(&path, &error))
}
