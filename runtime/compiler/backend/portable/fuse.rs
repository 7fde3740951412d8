//! Superinstructions: one handler for a row of steps that often come together.
//!
//! The steps of a row keep their slots and their own handlers, so a branch may land inside it. The
//! rows are in `rows.rs`, which is written by the tool in `mining.rs`.

use std::marker::PhantomData;

use smallvec::SmallVec;

use super::cells::Cell;
use super::run::{Forward, Forwarded, Handler, LONGEST, Operands, Sequence, handle, repeat};
use super::steps::{Step, step};
use crate::compiler::backend::{Register, Size};

/// Steps that come one after another.
type Row = [(Step, Forwarded)];

/// The steps at the start of `steps` that one handler could run, and their size if any has one.
pub(super) fn candidates(
    steps: &[(Step, Option<Size>)],
    operands: &[Operands],
) -> (SmallVec<[(Step, Forwarded); LONGEST]>, Option<Size>) {
    // A handler is made for one size, so a row ends where the size changes.
    let (mut common, mut written) = (None, None);
    let alike = steps
        .iter()
        .take(LONGEST)
        .take_while(|it| it.1.is_none_or(|size| *common.get_or_insert(size) == size));
    let row = alike.zip(operands).map(|(&(step, _), it)| {
        let forwarded = match written {
            Some(register) if register == it.left => Forwarded::Left,
            Some(register) if register == it.right => Forwarded::Right,
            _ => Forwarded::Neither,
        };
        if step.has_result() {
            // Spending changes the fuel behind the row's back.
            written = (it.to != Register::FUEL.0).then_some(it.to);
        }
        (step, forwarded)
    });
    (row.collect(), common)
}

/// The handler for the longest row that `steps` start with.
pub(super) fn handler(steps: &Row, size: Size) -> Handler {
    match size {
        Size::Byte => longest::<u8>(steps),
        Size::Half => longest::<u16>(steps),
        Size::Word => longest::<u32>(steps),
        Size::Long => longest::<u64>(steps),
    }
}

fn longest<C: Cell>(steps: &Row) -> Handler {
    struct Choice<C>(Step, PhantomData<C>);

    impl<C: Cell> Visitor<Handler> for Choice<C> {
        fn row<S: Sequence, const REPEATS: bool>(self) -> Handler {
            if REPEATS { repeat::<S> } else { handle::<S> }
        }

        fn no_row(self) -> Handler {
            self.0.handler::<C>()
        }
    }
    visit::<C, _>(number(steps), Choice::<C>(steps[0].0, PhantomData))
}

/// What is done with the row that a number stands for.
pub(super) trait Visitor<T> {
    /// `REPEATS` says whether the row is often a whole loop.
    fn row<S: Sequence, const REPEATS: bool>(self) -> T;

    fn no_row(self) -> T;
}

/// The type that runs these steps in a row.
macro_rules! row {
    ($last:ident) => { step::$last<C> };
    ($last:ident.Left) => { Forward<step::$last<C>, true> };
    ($last:ident.Right) => { Forward<step::$last<C>, false> };
    ($first:ident $(.$input:ident)? $($rest:ident $(.$inputs:ident)?)+) => {
        (row!($first $(.$input)?), row!($($rest $(.$inputs)?)+))
    };
}

/// Defines the rows, of which the first that fits is taken. They are numbered after the steps. One in
/// square brackets is often a whole loop, and `.Left` or `.Right` marks an input that is forwarded.
macro_rules! rows {
    (@marked $($repeats:literal $($step:ident $(.$input:ident)?)+,)*) => {
        /// The number of the longest row that `steps` start with, or else of the first step.
        pub(super) fn number(steps: &Row) -> u8 {
            let mut next = Step::COUNT - 1;
            $(
                next += 1;
                if let [$((Step::$step, rows!(@input $($input)?)),)+ ..] = steps {
                    return next;
                }
            )*
            steps[0].0 as u8
        }

        const _: () = assert!(Step::COUNT as usize + [$($repeats),*].len() <= u8::MAX as usize);

        /// The optimiser makes one jump of all these tests.
        #[inline(always)]
        pub(super) fn visit<C: Cell, T>(number: u8, visitor: impl Visitor<T>) -> T {
            let mut next = Step::COUNT - 1;
            $(
                next += 1;
                if number == next {
                    return visitor.row::<row!($($step $(.$input)?)+), $repeats>();
                }
            )*
            visitor.no_row()
        }
    };
    (@input) => { _ };
    (@input $input:ident) => { Forwarded::$input };
    ($($([$($loops:tt)+])? $(($($steps:tt)+))? ,)*) => {
        rows!(@marked $($(true $($loops)+)? $(false $($steps)+)?,)*);
    };
}

include!("rows.rs");
