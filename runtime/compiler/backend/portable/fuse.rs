//! Superinstructions: one handler for a row of steps that often come together.
//!
//! The steps of a row keep their slots and their own handlers, so a branch may land inside it.

use smallvec::SmallVec;

use super::cells::Cell;
use super::run::{Handler, LONGEST, Run, handle, repeat};
use super::steps::{Step, step};
use crate::compiler::backend::Size;

/// The steps at the start of `steps` that one handler could run, and their size if any has one.
pub(super) fn candidates(
    steps: &[(Step, Option<Size>)],
) -> (SmallVec<[Step; LONGEST]>, Option<Size>) {
    // A handler is made for one size, so a row ends where the size changes.
    let mut common = None;
    let alike = steps
        .iter()
        .take(LONGEST)
        .take_while(|it| it.1.is_none_or(|size| *common.get_or_insert(size) == size));
    (alike.map(|it| it.0).collect(), common)
}

/// The handler for the longest row that `steps` start with.
pub(super) fn handler(steps: &[Step], size: Size) -> Handler {
    match size {
        Size::Byte => longest::<u8>(steps),
        Size::Half => longest::<u16>(steps),
        Size::Word => longest::<u32>(steps),
        Size::Long => longest::<u64>(steps),
    }
}

/// What is done with the row that a number stands for.
pub(super) trait Visitor<T> {
    /// `repeats` says whether the row is often a whole loop.
    fn row<S: Run>(self, repeats: bool) -> T;

    fn no_row(self) -> T;
}

/// The type that runs these steps in a row.
macro_rules! row {
    ($last:ident) => { step::$last<C> };
    ($first:ident $($rest:ident)+) => { (step::$first<C>, row!($($rest)+)) };
}

/// Defines the rows, of which the first that fits is taken. They are numbered after the steps.
macro_rules! rows {
    ($($handler:ident { $($($step:ident)+,)* })*) => {
        fn longest<C: Cell>(steps: &[Step]) -> Handler {
            match steps {
                $($([$(Step::$step,)+ ..] => $handler::<row!($($step)+)>,)*)*
                _ => steps[0].handler::<C>(),
            }
        }

        /// The number of the longest row that `steps` start with, or else of the first step.
        pub(super) fn number(steps: &[Step]) -> u8 {
            const ROWS: &[&[Step]] = &[$($(&[$(Step::$step),+],)*)*];
            const { assert!(Step::COUNT as usize + ROWS.len() <= u8::MAX as usize) };
            let found = ROWS.iter().position(|row| row[0] == steps[0] && steps.starts_with(row));
            found.map_or(steps[0] as u8, |index| Step::COUNT + index as u8)
        }

        /// The optimiser makes one jump of all these tests.
        #[inline(always)]
        pub(super) fn visit<C: Cell, T>(number: u8, visitor: impl Visitor<T>) -> T {
            let mut next = Step::COUNT - 1;
            $($(
                next += 1;
                if number == next {
                    return visitor.row::<row!($($step)+)>(const { matches!(stringify!($handler).as_bytes(), b"repeat") });
                }
            )*)*
            visitor.no_row()
        }
    };
}

// Each row costs compile time four times over, so these are the ones that profiles show.
rows! {
    // Whole iterations of strided loops.
    repeat {
        Increase Advance IfCell,
        Increase Increase Advance IfCell,
        Set Advance IfCell,
        Set Set Advance IfCell,
        IfPast Increase Advance IfCell,
        IfPast Set Advance IfCell,
        Load Store Advance IfCell,
        Load Accumulate Advance IfCell,
        Load Accumulate Set Advance IfCell,
        Load Accumulate Accumulate Set Advance IfCell,
        Load Store Set Advance IfCell,
        Load Linear Store Set Advance Linear IfCell,
    }
    // The same, where steps are counted.
    repeat {
        Spend Increase Advance IfCell,
        Spend Set Advance IfCell,
        Load SpendLinear Set Advance IfCell,
        Load SpendLinear Store Advance IfCell,
        Load SpendLinear Store Set Advance IfCell,
        Load SpendLinear Store Increase Advance IfCell,
        Load SpendLinear Accumulate Set Advance IfCell,
        Load SpendLinear Accumulate Set Set Advance IfCell,
        Load SpendLinear Accumulate Accumulate Set Advance IfCell,
        Load SpendLinear Linear Accumulate Set Advance IfCell,
        Load Load Linear Wide Add Linear SpendLinear Store Accumulate Set Advance IfCell,
    }
    // Counting.
    handle {
        Wide Add Linear SpendLinear Store Accumulate Set Advance IfCell,
        Load Load Linear Wide Add Linear SpendLinear, IfPast Linear Add Wide Add Linear,
        IfBefore IfPast Load SpendLinear, IfBefore IfPast Spend,
        IfPast Spend Locate WidePut IfCellZero Load SpendLinear Accumulate Advance IfCellZero,
        IfBefore Load SpendLinear Accumulate Set Set Advance IfCell,
        Add Wide Add Linear SpendLinear, Add Linear SpendLinear, Linear SpendLinear Store,
        Load SpendLinear Accumulate Advance IfCellZero, Load SpendLinear Set Advance IfCellZero,
        Load SpendLinear Linear Accumulate Set IfCellZero, Linear Accumulate Set IfCellZero,
        Load Wide Load Wide Load Wide Load Wide,
        WideFetch Wide Locate IfWideBelow Point Scan Locate Wide Constant WideMultiply SpendLinear,
        WideFetch Wide Locate IfWideBelow Point Scan Locate Wide SpendLinear,
        IfPast Spend Locate WidePut Locate IfCellZero Advance, IfPast Spend Locate WidePut IfCellZero,
        Spend Locate WidePut Locate IfCellZero Advance,
        SpendLinear Store Accumulate Set Advance IfCell,
        SpendLinear Store Accumulate Set Set Advance IfCell,
        SpendLinear Store Set Advance IfCell, SpendLinear Store Set Set Advance IfCell,
        SpendLinear Linear Linear Linear Linear IfUnequal, SpendLinear Linear Linear,
        SpendLinear Set Set Set, SpendLinear Linear, SpendLinear Store, SpendLinear Load,
        Load SpendLinear Linear Accumulate Set, Load SpendLinear Accumulate,
        Load SpendLinear,
        Scan Locate Wide Constant WideMultiply SpendLinear, Scan Locate Wide SpendLinear,
        Scan Locate Wide, Locate IfCellZero Advance, Locate Scan Locate Wide Constant WideMultiply SpendLinear,
        IfPast Spend Locate WidePut, IfPast Spend Increase, IfPast Spend, IfBefore Spend,
        Spend Locate WidePut, Spend Increase, Spend Set, Spend Advance, Spend Locate,
        Wide Add Linear, Add Wide Add Linear, Add Add Wide, Add Wide, Add SpendLinear,
        Wide Wide Wide, Wide Wide, Wide Load, Load Wide Load Wide, Load Load Wide, Load Wide,
    }
    // A mark, and a jump to it.
    handle {
        Locate WidePut Locate, Locate WidePut,
        WideFetch Wide Locate IfWideBelow Point,
        WideFetch Wide Locate IfWideBelow,
    }
    // The ends of loops.
    handle {
        Accumulate Set Advance IfCell,
        Store Set Advance IfCell,
        Set Advance Linear IfCell,
        Set Advance Load IfCell,
        Set Increase Advance IfCell,
        IfBefore Advance IfCell,
        IfPast Advance IfCell,
        Advance IfCell,
        Advance IfCellZero,
        Linear Advance IfUnequal, Advance IfUnequal, Advance IfEqual,
    }
    // Checks and scans.
    handle {
        IfBefore IfPast Load Load, IfBefore IfPast Load, IfBefore IfPast,
        IfBefore IfCell, IfBefore IfCellZero, IfBefore Increase, IfBefore Load,
        IfPast IfCell, IfPast IfCellZero, IfPast Increase, IfPast Load, IfPast Linear,
        IfPast Set, IfPast Scan IfPast,
        Increase Scan IfPast, Increase Scan IfBefore,
        Scan IfPast IfCellZero, Scan IfPast, Scan IfBefore,
    }
    // Branches.
    handle {
        IfCell IfCell IfCell, IfCell IfCell, IfCellZero Increase, IfCellZero Load,
        IfUnequal IfUnequal, IfUnequal Linear,
        Increase Increase IfCellZero, Increase IfCellZero, Increase IfCell,
        Linear Linear IfUnequal, Linear IfUnequal, Linear IfEqual, Linear IfCell,
        Load IfUnequal, Load IfEqual, Load IfCell,
        Set Increase IfCellZero, Set IfCellZero, Set IfCell,
    }
    // Arithmetic.
    handle {
        Load Accumulate Accumulate Set, Load Accumulate Set, Load Accumulate,
        Load Linear IsEqual Choose, Linear Linear IsEqual Choose,
        Load Linear Load Accumulate, Load Linear Accumulate, Load Linear Store,
        Load Linear Linear, Load Linear,
        Load Load Linear Linear, Load Load Linear, Load Load, Load Store Set, Load Store,
        Linear Linear Linear Linear, Linear Linear Linear, Linear Linear Store, Linear Linear,
        Linear Accumulate Set, Linear Accumulate, Linear Store, Linear Load,
        Linear IsEqual Choose Linear IsEqual Choose,
        Linear IsEqual Choose, IsEqual Choose, IsEqual Linear,
        Linear IsBelow Choose, IsBelow Choose,
        Add Divide, Multiply Linear,
    }
    // Stores.
    handle {
        Accumulate Accumulate, Accumulate Set,
        Increase Increase, Increase Advance,
        Store Linear Store, Store Linear, Store Load, Store Store, Store Set Set, Store Set,
        Set Set Set Set, Set Set Set, Set Set, Set IfBefore, Set Increase, Set Advance, Set Load,
    }
}
