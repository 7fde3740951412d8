//! Recognises a strided loop: one whose every iteration moves the pointer by the same offset.

use super::{Block, Compound, Offset, Statement, Variable, Write};

#[derive(Clone, Copy)]
pub(crate) struct Strided<'a> {
    /// Never zero.
    pub stride: Offset,
    /// The cell that the loop tests, unless it tests a register.
    pub tested: Option<Offset>,
    /// All that an iteration does before it moves on, if that is one block.
    pub block: Option<&'a Block>,
    writes: &'a [(Variable, Write)],
}

impl<'a> Strided<'a> {
    /// Nothing unless the stride and all the writes of the loop are known.
    pub fn of(compound: &'a Compound) -> Option<Self> {
        let stride = compound.effects.shift.filter(|&shift| shift != Offset::ZERO)?;
        let tested = match compound.test.as_variable()? {
            Variable::Cell(offset) => Some(offset),
            Variable::Register(_) => None,
        };
        let block = match &compound.body[..] {
            [Statement::Block(block), Statement::Shift(_)] => Some(block),
            _ => None,
        };
        Some(Self { stride, tested, block, writes: compound.effects.writes.as_ref()? })
    }

    /// The writes to cells that the loop tests, each with how many iterations later it is tested.
    pub fn writes_to_tested_cells(self) -> impl Iterator<Item = (i32, Write)> {
        self.writes.iter().filter_map(move |&(variable, write)| match variable {
            Variable::Cell(offset) => {
                Some(((offset - self.tested?).in_strides(self.stride)?, write))
            }
            Variable::Register(_) => None,
        })
    }

    /// Whether it must stop where the cells that were written before it end, because it tests a
    /// cell and writes none that it is yet to test.
    pub fn is_bounded(self) -> bool {
        self.tested.is_some() && self.writes_to_tested_cells().all(|(later, _)| later <= 0)
    }
}
