//! Finds the cells that are known to be this side of a wall, or inside a grid's box.
//!
//! A block is guarded only where it goes beyond those. In `>>[-<+>]<<<` just the last move is.

use crate::ir::{Extent, Position, Statement};

pub(super) fn find_what_is_inside(body: &mut [Statement]) {
    follow(body, Extent::at(0));
}

fn follow(body: &mut [Statement], mut inside: Extent) -> Extent {
    for statement in body {
        inside = match statement {
            Statement::Block(block) => {
                block.inside = inside.union(Extent::at(block.start.offset));
                block.inside.union(block.extent)
            }
            Statement::Shift(distance) => inside.shifted(-*distance),
            Statement::If(region) => {
                let after = follow(&mut region.body, inside);
                Extent { low: inside.low.max(after.low), high: inside.high.min(after.high) }
            }
            Statement::Loop(region) => {
                region.inside = while_moving(inside, region.effects.shift, region.head);
                follow(&mut region.body, region.inside);
                let inside = region.inside.union(Extent::at(region.head.offset));
                region.straight_turns().into_iter().for_each(|turn| turn.block.inside = inside);
                region.inside
            }
            Statement::Scan(scan) => while_moving(inside, Some(scan.stride), scan.end),
            Statement::Interpret(at) | Statement::Label(at) => Extent::at(at.offset),
            _ => inside,
        };
    }
    inside
}

/// What stays inside while the pointer keeps moving by `shift`: whatever is behind it.
fn while_moving(inside: Extent, shift: Option<i32>, at: Position) -> Extent {
    let low = if shift.is_some_and(|shift| shift >= 0) { inside.low } else { at.offset };
    let high = if shift.is_some_and(|shift| shift <= 0) { inside.high } else { at.offset };
    Extent { low, high }
}
