//! Chains of tests on one cell, in the ways that compilers spell them.

use arbitrary::{Result, Unstructured};

/// One link, with `K` for what it takes off the key and `B` for the body of its case, and what must
/// close it after the last. The key is cell 0, a link uses up to cell 3, and a body starts on cell
/// 0.
pub const SPELLINGS: [(&str, &str); 5] = [
    // The test moves the pointer, and both ways join at one cell.
    (">>-<<[>]>+[->+<<B>>]<<K", ""),
    // Each test is nested in the one before.
    ("K>+<[>-]>[-<B>>]<<[", "[-]]"),
    // The key is copied, and the copy is tested.
    ("K[->+>+<<]>[-<+>]+>[[-]<->]<[-<B>]<", ""),
    // A flag is cleared by the innermost test, or by the case that is taken.
    ("[K", "[-]>>>[-]<<<]>>>[-<<<B>>>]<<<"),
    // The key is moved out and back, negated on the way.
    ("K>>+<<[->-<]>[>-<[+<+>]]>[-<<B>>]<<", ""),
];

/// The links, one for each of the amounts that are taken off the key.
pub fn spell(
    (link, closing): (&str, &str),
    amounts: &[usize],
    body: impl Fn(usize) -> String,
) -> String {
    let fill = |text: &str, index: usize| {
        text.replace('K', &"-".repeat(amounts[index])).replace('B', &body(index))
    };
    let links = (0..amounts.len()).map(|index| fill(link, index));
    links.chain((0..amounts.len()).rev().map(|index| fill(closing, index))).collect()
}

/// A chain that is gone through a few times, with keys from the input. It may be damaged, find its
/// temporaries in use, or have cases that change the key.
pub fn chain(data: &mut Unstructured) -> Result<String> {
    const BODIES: [&str; 8] =
        ["", ">>>>+.<<<<", ">>>>+.<<<<", "+++++", "-", "<+.>", ",", ">>>+<<<"];
    let (spelling, count) = (*data.choose(&SPELLINGS)?, data.int_in_range(22..=40)?);
    let (step, odd_one, odd_step) =
        (*data.choose(&[1, 1, 1, 2, 4, 8])?, data.int_in_range(0..=60)?, data.int_in_range(0..=3)?);
    let amounts =
        Vec::from_iter((0..count).map(|index| if index == odd_one { odd_step } else { step }));
    let bodies = [*data.choose(&BODIES)?, *data.choose(&BODIES)?, *data.choose(&BODIES)?];
    let mut text = spell(spelling, &amounts, |index| bodies[index % 3].into());
    if data.ratio(1, 3)? {
        text.insert_str(
            data.int_in_range(0..=text.len())?,
            data.choose(&["+", ">+<", "<>", ".", "<<+>>", "<<<<<<<<<>>>>>>>>>"])?,
        );
    }
    let temporaries = data.choose(&[
        ">[-]>[-]>[-]+<<<",
        ">[-]>[-]>[-]<<<",
        ">[-]>[-]>[-]<<<",
        ">[-]>,>[-]<<<",
        ">,>[-]>[-]<<<",
        ">[-]>[-]>,<<<",
        "",
    ])?;
    Ok(format!("[-]+++[->>>>>>,{temporaries}{text}.<<<<<<]"))
}
