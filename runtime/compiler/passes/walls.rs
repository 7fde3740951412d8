//! Finds the cells that are known to be this side of a wall, or inside a grid's box.
//!
//! A block is guarded only where it goes beyond those. In `>>[-<+>]<<<` just the last move is.

use crate::compiler::ir::{Displacement, Extent, Position, Statement};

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
            Statement::If(region) => follow(&mut region.body, inside).intersection(inside),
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
    let here = Extent::at(at.offset);
    let Some(Displacement { columns, rows, .. }) = shift.map(Displacement::of) else { return here };
    Extent {
        low: if columns >= 0 { inside.low } else { here.low },
        high: if columns <= 0 { inside.high } else { here.high },
        top: if rows >= 0 { inside.top } else { here.top },
        bottom: if rows <= 0 { inside.bottom } else { here.bottom },
    }
}
