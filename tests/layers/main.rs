//! The architecture's rules: imports run one way, and the library can be had without the rest.
//!
//! Cargo keeps the crates free of cycles. These tests do the same for the files within each.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use imports::{Imports, Name};

/// Each layer of the crate in `runtime`, and all that it may use.
const LAYERS: &[(&str, &[&str])] = &[
    ("program", &[]),
    ("load", &["program"]),
    ("machine", &["program"]),
    ("interpreter", &["program", "machine"]),
    ("compiler", &["program", "machine"]),
    ("engine", &["program", "machine", "interpreter", "compiler"]),
    ("observe", &["program", "load", "machine", "interpreter", "compiler", "engine"]),
    ("convert", &["program", "load", "machine", "engine"]),
    ("translate", &["program", "load", "compiler", "engine"]),
];

const CRATES: [&str; 5] = ["", "cli", "os", "report", "studio"];

fn runtime(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("runtime").join(folder)
}

/// The imports that lie on a cycle, written out.
fn cycles(imports: &Imports) -> BTreeSet<String> {
    let leads_to = |from: &Name, goal: &Name| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(next) = pending.pop() {
            pending.extend(imports.get(next).into_iter().flatten().filter(|&it| seen.insert(it)));
        }
        seen.contains(goal)
    };
    let edges = imports.iter().flat_map(|(user, used)| used.iter().map(move |used| (user, used)));
    let edges = edges.filter(|(user, used)| leads_to(used, user));
    edges.map(|(user, used)| format!("{} uses {}", user.join("::"), used.join("::"))).collect()
}

/// The imports between folders: each name is cut to `depth`.
fn between_folders(imports: &Imports, depth: usize) -> Imports {
    let cut = |name: &Name| Name::from_iter(name.iter().take(depth).cloned());
    let mut folders = Imports::new();
    for (user, used) in imports {
        let others = used.iter().map(cut).filter(|used| *used != cut(user));
        folders.entry(cut(user)).or_default().extend(others);
    }
    folders
}

#[test]
fn no_files_and_no_folders_use_one_another_in_a_cycle() {
    let mut found = BTreeSet::new();
    for (folder, system) in CRATES.map(|it| (it, "unix")).into_iter().chain([("os", "windows")]) {
        let imports = imports::of_crate(&runtime(folder), system);
        assert!(imports.values().any(|used| !used.is_empty()), "no import is seen in `{folder}`");
        for depth in [1, 2, 3, usize::MAX] {
            let cycles = cycles(&between_folders(&imports, depth));
            found.extend(cycles.into_iter().map(|edge| format!("runtime/{folder}: {edge}")));
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_cycle_through_a_re_export_is_seen() {
    let folder = tempfile::tempdir().unwrap();
    for (file, text) in [
        ("lib.rs", "mod high; mod low; pub use high::Plan;"),
        ("high.rs", "use crate::low; pub struct Plan(low::Op);"),
        ("low.rs", "pub struct Op(Box<crate::Plan>);"),
    ] {
        std::fs::write(folder.path().join(file), text).unwrap();
    }
    let found = cycles(&imports::of_crate(folder.path(), "unix"));
    assert_eq!(Vec::from_iter(found), ["high uses low", "low uses high"]);
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let allowed = BTreeMap::from_iter(LAYERS.iter().copied());
    for (user, used) in between_folders(&imports::of_crate(&runtime(""), "unix"), 1) {
        let Some(layer) = user.first() else { continue };
        for used in used.iter().filter_map(|used| used.first()) {
            assert!(allowed[layer.as_str()].contains(&used.as_str()), "{layer} uses {used}");
        }
    }
}

/// Each Rust file under `runtime`, with its text.
fn sources() -> Vec<(PathBuf, String)> {
    let (mut pending, mut found) = (vec![runtime("")], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "rs") {
            found.push((path.clone(), std::fs::read_to_string(path).unwrap()));
        }
    }
    found
}

#[test]
fn nothing_is_hidden_from_the_documentation() {
    for (path, text) in sources() {
        assert!(!text.contains("doc(hidden)"), "{}", path.display());
    }
}

#[test]
fn only_the_lowest_layer_asks_which_system_it_is_on() {
    let systems = ["unix", "windows", "target_os", "target_family", "target_vendor", "target_env"];
    for (path, text) in sources().iter().filter(|it| !it.0.starts_with(runtime("os"))) {
        let asks = |line: &&str| line.contains("cfg") && systems.iter().any(|it| line.contains(it));
        assert_eq!(text.lines().find(asks), None, "{}", path.display());
    }
}

#[test]
#[cfg_attr(windows, ignore = "it needs the tools of Unix")]
fn without_its_features_the_library_needs_at_most_fifty_crates() {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).args(["tree", "--package", "brainprism"]);
    cargo.args(["--no-default-features", "--edges", "normal,build", "--prefix", "none"]);
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = str::from_utf8(&output.stdout).unwrap().lines().skip(1);
    let crates = BTreeSet::from_iter(lines.map(|line| line.trim_end_matches(" (*)")));
    assert!((1..=50).contains(&crates.len()), "{crates:#?}");
}
