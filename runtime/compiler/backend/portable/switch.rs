//! One handler for all the steps and rows of a size, for WebAssembly.
//!
//! There a call through a pointer is checked and slow, and a jump through a table is neither.

use std::marker::PhantomData;

use super::cells::Cell;
use super::fuse::{self, Visitor};
use super::run::{Flow, Handler, Registers, Sequence, Slot, State, iterate};
use super::steps::Step;
use crate::compiler::backend::Size;

/// The handler for any slot that has its case.
pub(super) fn handler(size: Size) -> Handler {
    match size {
        Size::Byte => switch::<u8>,
        Size::Half => switch::<u16>,
        Size::Word => switch::<u32>,
        Size::Long => switch::<u64>,
    }
}

/// # Safety
///
/// As for [`Sequence::run`].
unsafe fn switch<C: Cell>(
    mut slot: *const Slot,
    mut pointer: u64,
    registers: &mut Registers,
    context: u64,
    cases: u32,
) -> *const Slot {
    let mut flow = Flow::Next;
    // SAFETY: the caller vouches for the first slot, and steps lead only to others.
    let look = |slot: *const Slot| unsafe { ((*slot).handler as usize, (*slot).operands.case) };
    let own = look(slot).0;
    for _ in 0..cases {
        let (handler, number) = look(slot);
        if handler != own {
            break;
        }
        let state = State::new(slot, pointer, registers, context);
        (slot, pointer, flow) = fuse::visit::<C, _>(number, Case::<C>(state, number, PhantomData));
        if let Flow::Exit = flow {
            break;
        }
    }
    State::new(slot, pointer, registers, context).pause(flow)
}

/// A state whose slot is for this number, and for cells of type `C`.
struct Case<'a, C>(State<'a>, u8, PhantomData<C>);

impl<C: Cell> Visitor<(*const Slot, u64, Flow)> for Case<'_, C> {
    #[inline(always)]
    fn row<S: Sequence, const REPEATS: bool>(self) -> (*const Slot, u64, Flow) {
        // SAFETY: the slot is for this row, and control is at it. No row has an exit.
        let (slot, pointer) = unsafe {
            match REPEATS {
                true => iterate::<S>(self.0),
                false => S::run(self.0, |it, _| (it.slot, it.pointer)),
            }
        };
        (slot, pointer, Flow::Jumped)
    }

    #[inline(always)]
    fn no_row(self) -> (*const Slot, u64, Flow) {
        // SAFETY: the slot is for this step.
        unsafe { Step::run_numbered::<C>(self.1, self.0) }
    }
}
