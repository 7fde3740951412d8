//! Superinstructions: one handler for a row of steps that often come together.
//!
//! The steps of a row keep their slots and their own handlers, so a branch may land inside it.

use super::run::{Cell, Handler, Step, handle, step};
use crate::backend::Size;

/// No row is longer.
const LONGEST: usize = 6;

/// The handler for the longest row that `steps` start with.
pub(super) fn handler(steps: &[(Step, Option<Size>)]) -> Handler {
    // A handler is made for one size, so a row ends where the size changes.
    let (mut row, mut length, mut common) = ([Step::Exit; LONGEST], 0, None);
    for &(step, size) in steps.iter().take(LONGEST) {
        if size.is_some_and(|size| *common.get_or_insert(size) != size) {
            break;
        }
        row[length] = step;
        length += 1;
    }
    match common.unwrap_or(Size::Byte) {
        Size::Byte => longest::<u8>(&row[..length]),
        Size::Half => longest::<u16>(&row[..length]),
        Size::Word => longest::<u32>(&row[..length]),
        Size::Long => row[0].handler::<u64>(),
    }
}

/// The type that runs these steps in a row.
macro_rules! row {
    ($last:ident) => { step::$last<C> };
    ($first:ident $($rest:ident)+) => { (step::$first<C>, row!($($rest)+)) };
}

/// Matches `$steps` against rows, of which the first that fits is taken.
macro_rules! rows {
    ($steps:ident: $($($step:ident)+,)*) => {
        match $steps {
            $([$(Step::$step,)+ ..] => handle::<row!($($step)+)>,)*
            _ => $steps[0].handler::<C>(),
        }
    };
}

fn longest<C: Cell>(steps: &[Step]) -> Handler {
    rows! { steps:
        Load Accumulate Set Advance IfCell,
        Load Accumulate Accumulate Set,
        Load Accumulate Set,
        Load Linear Store,
        Load Load Linear Store,
        Load Load,
        Load Store,
        Load Accumulate,
        Linear Store,
        Linear Linear,
        Store Store,
        Store Set,
        Set Set,
        Increase Increase,
        Increase Advance IfCell,
        Increase IfCell,
        Advance IfCell,
        Advance IfCellZero,
        Advance IfPast IfCell,
        Advance IfBefore IfCell,
        Advance Scan,
        IfBefore IfPast,
        IfPast IfBefore,
        IfPast IfCell,
        IfBefore IfCell,
        IsEqual Choose,
    }
}
