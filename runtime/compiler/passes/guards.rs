//! Guard elimination: finds the cells that are known to be inside the hard edges.
//!
//! A block is guarded only where it goes beyond those. In `>>[-<+>]<<<` just the last move is.

use crate::compiler::ir::{Destination, Extent, Offset, Position, Statement};

pub fn find_what_is_inside(body: &mut [Statement]) {
    follow(body, Extent::at(Offset::ZERO));
}

fn follow(body: &mut [Statement], mut inside: Extent) -> Extent {
    for statement in body {
        inside = match statement {
            Statement::Block(block) => {
                block.inside = inside.union(Extent::at(block.start.offset));
                block.inside.union(block.extent)
            }
            Statement::Shift(distance) => inside.shifted(-*distance),
            Statement::If(compound) => follow(&mut compound.body, inside).intersection(inside),
            Statement::Loop(compound) => {
                compound.inside = while_moving(inside, compound.effects.shift, compound.head);
                follow(&mut compound.body, compound.inside);
                let inside = compound.inside.union(Extent::at(compound.head.offset));
                compound
                    .straight_iterations()
                    .into_iter()
                    .for_each(|iteration| iteration.block.inside = inside);
                compound.inside
            }
            Statement::Scan(scan) => {
                while_moving(inside, Some(Offset::along(scan.stride)), scan.end)
            }
            Statement::Travel { to: Destination::RowsDown(_), .. } => {
                Extent { top: 0, bottom: 0, ..inside }
            }
            // The interpreter may have moved the pointer, or the window.
            Statement::Interpret(at)
            | Statement::Aim { at, .. }
            | Statement::Label(at)
            | Statement::Travel {
                at,
                to: Destination::Columns { .. } | Destination::Strides { .. },
            } => Extent::at(at.offset),
            Statement::Wall { offset, .. } => inside.union(Extent::at(*offset)),
            Statement::Focus(_) => Extent::at(Offset::ZERO),
            // These keep the pointer in its row and column, or are followed by a label.
            Statement::Travel { to: Destination::PlanesOn(_) | Destination::Plane(_), .. }
            | Statement::Mark(_)
            | Statement::Anchor(_)
            | Statement::RoundTrip(_)
            | Statement::Check { .. }
            | Statement::Read { .. }
            | Statement::Deoptimise(_)
            | Statement::Point { .. }
            | Statement::Fetch { .. }
            | Statement::Put { .. }
            | Statement::Goto { .. }
            | Statement::Dispatch { .. }
            | Statement::Call { .. }
            | Statement::Return { .. }
            | Statement::SetSlot { .. } => inside,
        };
    }
    inside
}

/// What stays inside while the pointer keeps moving by `shift`: whatever is behind it.
fn while_moving(inside: Extent, shift: Option<Offset>, at: Position) -> Extent {
    let here = Extent::at(at.offset);
    let Some((columns, rows)) = shift.map(|it| (it.columns(), it.rows())) else { return here };
    Extent {
        low: if columns >= 0 { inside.low } else { here.low },
        high: if columns <= 0 { inside.high } else { here.high },
        top: if rows >= 0 { inside.top } else { here.top },
        bottom: if rows <= 0 { inside.bottom } else { here.bottom },
    }
}
