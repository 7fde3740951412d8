//! The machine code of a few small programs, for each target.
//!
//! After a change to the code generator, `INSTA_UPDATE=always` rewrites the snapshots for review.

use crate::TARGETS;
use crate::common::brainprism;

const PROGRAMS: [(&str, &[&str]); 3] = [
    ("product", &["-e", ",[->+++>-<<]>.>."]),
    ("scan", &["--cell", "16", "-e", ",[>,]<[<]>."]),
    ("counted", &["--count-steps", "-e", ",[.,]"]),
];

/// An x86-64 host without AVX2 shows the code that it would run, which is not that of the
/// snapshots.
fn targets() -> impl Iterator<Item = &'static str> {
    #[cfg(target_arch = "x86_64")]
    let is_usual = is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    let is_usual = true;
    if !is_usual {
        crate::common::skip("the snapshots for x86-64 need AVX2");
    }
    TARGETS.into_iter().filter(move |&target| is_usual || target != "x86-64")
}

/// The code that every program starts with, and the program's own.
fn listing(target: &str, arguments: &[&str]) -> (String, String) {
    let run = brainprism(["inspect", "--asm", "--target", target]).args(arguments).run();
    let mut shared = run.exits(0).text();
    let own = shared.split_off(shared.find("\n;").expect("places are comments") + 1);
    (shared, own)
}

#[test]
fn the_ways_in_and_out_keep_to_the_calling_convention() {
    for target in targets() {
        insta::assert_snapshot!(format!("entry-{target}"), listing(target, PROGRAMS[0].1).0, "");
    }
}

#[test]
fn each_target_has_the_same_code_on_any_host() {
    for (name, arguments) in PROGRAMS {
        for target in targets() {
            let (code, source) = (listing(target, arguments).1, arguments.join(" "));
            insta::assert_snapshot!(format!("{name}-{target}"), code, &source);
        }
    }
}

#[test]
fn code_that_counts_still_sweeps_and_seeks_by_vectors() {
    for (code, shortcut) in [(",[>,]<[-<]", "sweep"), (",[>,]+[-<+]", "seek")] {
        for target in TARGETS {
            let code = listing(target, &["--count-steps", "-e", code]).1;
            assert!(code.contains(shortcut), "{code}");
        }
    }
}
