//! Finds which loops of a region can stay loops. The others become labels and jumps.

use crate::abi::{Code, Operand};
use crate::program::{OpIndex, Program, Region};

/// For each op of a region in turn, whether it is a bracket of a loop that nests properly, holds no
/// hole and no label, and tests at both ends one operand that `can_test` accepts.
///
/// The passes recurse into loops, so only the innermost `most_height` levels qualify.
pub(super) fn structured(
    program: &Program,
    region: &Region,
    most_height: u32,
    has_label: impl Fn(OpIndex) -> bool,
    can_test: impl Fn(Operand) -> bool,
) -> Vec<bool> {
    let ops = program.packed();
    let mut structured = Vec::with_capacity(region.size() as usize);
    for segment in region.segments() {
        // The loops that are open and may yet qualify: each one's op, its place in the result, and
        // the height of what it holds.
        let mut open = Vec::<(OpIndex, usize, u32)>::new();
        for index in segment {
            let op = &ops[index];
            if has_label(index) || matches!(op.code, Code::LABEL | Code::FUNCTION | Code::RETURN) {
                open.clear();
            }
            structured.push(false);
            let place = structured.len() - 1;
            match op.code {
                Code::LOOP => open.push((index, place, 0)),
                Code::END => match open.pop() {
                    Some((start, opening, height))
                        if start == ops.link(index)
                            && height < most_height
                            && ops[start].left == op.left
                            && can_test(op.left) =>
                    {
                        (structured[opening], structured[place]) = (true, true);
                        if let Some(outer) = open.last_mut() {
                            outer.2 = outer.2.max(height + 1);
                        }
                    }
                    _ => open.clear(),
                },
                _ => {}
            }
        }
    }
    structured
}

/// No less than the height of any structured loop in a region.
pub(crate) fn height(program: &Program, region: &Region) -> u32 {
    let (mut depth, mut deepest) = (0_u32, 0);
    for op in region.segments().flat_map(|it| program.packed().range(it)) {
        depth = (depth + u32::from(op.code == Code::LOOP))
            .saturating_sub(u32::from(op.code == Code::END));
        deepest = deepest.max(depth);
    }
    deepest
}
