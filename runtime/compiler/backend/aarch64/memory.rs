//! Loads and stores at any offset, and constants of any value.

use dynasmrt::DynasmApi;

use super::Aarch64;
use super::arithmetic::is_bit_pattern;
use super::registers::{ADDRESS, VALUE, ZERO, number};
use crate::compiler::backend::{Address, Operand, Operator, Size};

/// An address in a form that a load or a store can encode, as a base and an offset.
#[derive(Clone, Copy)]
enum Place {
    /// Up to 4095 times the size.
    Scaled(u8, u32),
    /// From -256 to 255.
    Unscaled(u8, i32),
    /// In a register.
    Indexed(u8, u8),
}

/// Assembles whichever of a load's or a store's two mnemonics fits `$place`.
macro_rules! access {
    ($this:ident, $scaled:ident / $unscaled:ident $family:ident($register:expr), $place:expr) => {
        match $place {
            Place::Scaled(base, by) => a64!($this; $scaled $family($register), [XSP(base), by]),
            Place::Unscaled(base, by) => a64!($this; $unscaled $family($register), [XSP(base), by]),
            Place::Indexed(base, by) => a64!($this; $scaled $family($register), [XSP(base), X(by)]),
        }
    };
}

impl Aarch64 {
    /// Brings `address` to a form that can be encoded, through [`ADDRESS`] if need be.
    fn place(&mut self, size: Size, Address { base, offset }: Address) -> Place {
        let (base, bytes) = (number(base), size as i32);
        match (offset, offset % bytes == 0) {
            (0.., true) if offset / bytes < 4096 => Place::Scaled(base, offset as u32),
            (-256..256, _) => Place::Unscaled(base, offset),
            (-0xFF_F000..0x100_0000, true) => {
                self.add_constant(Size::Long, ADDRESS, base, (offset & !0xFFF).into());
                Place::Scaled(ADDRESS, offset as u32 & 0xFFF)
            }
            _ => {
                self.constant(Size::Long, ADDRESS, offset.into());
                Place::Indexed(base, ADDRESS)
            }
        }
    }

    fn read(&mut self, size: Size, to: u8, from: Place) {
        match size {
            Size::Byte => access!(self, ldrb / ldurb W(to), from),
            Size::Half => access!(self, ldrh / ldurh W(to), from),
            Size::Word => access!(self, ldr / ldur W(to), from),
            Size::Long => access!(self, ldr / ldur X(to), from),
        }
    }

    fn write(&mut self, size: Size, to: Place, from: u8) {
        match size {
            Size::Byte => access!(self, strb / sturb W(from), to),
            Size::Half => access!(self, strh / sturh W(from), to),
            Size::Word => access!(self, str / stur W(from), to),
            Size::Long => access!(self, str / stur X(from), to),
        }
    }

    /// Sets `to` to the low `size` bytes of `value`, 16 bits at a time unless they form a pattern.
    pub(super) fn constant(&mut self, size: Size, to: u8, value: i64) {
        let value = size.truncate(value as u64);
        let size = if value >> 32 == 0 { Size::Word } else { Size::Long };
        let parts = (0..8 * size as u32).step_by(16).map(|at| (at, (value >> at) as u32 & 0xFFFF));
        let differing = |from| parts.clone().filter(move |&(_, part)| part != from);
        let background = if differing(0xFFFF).count() < differing(0).count() { 0xFFFF } else { 0 };
        if differing(background).count() > 1 && is_bit_pattern(size, value) {
            return self.logic_with_pattern(size, Operator::Or, to, ZERO, value);
        }
        let mut parts = differing(background);
        let (at, first) = parts.next().unwrap_or((0, background));
        let first = first ^ background;
        match background {
            0 => sized!(self, size; movz [to], first, lsl at),
            _ => sized!(self, size; movn [to], first, lsl at),
        }
        for (at, part) in parts {
            sized!(self, size; movk [to], part, lsl at);
        }
    }

    /// A register whose low `size` bytes are `operand`: its own, the zero register, or `scratch`.
    pub(super) fn in_register(&mut self, size: Size, operand: Operand, scratch: u8) -> u8 {
        match operand {
            Operand::Register(register) => number(register),
            Operand::Constant(value) if size.truncate(value as u64) == 0 => ZERO,
            _ => {
                self.load(size, scratch, operand);
                scratch
            }
        }
    }

    pub(super) fn load(&mut self, size: Size, to: u8, from: Operand) {
        match from {
            Operand::Register(from) => self.extend(size, to, number(from)),
            Operand::Memory(from) => {
                let place = self.place(size, from);
                self.read(size, to, place);
            }
            Operand::Constant(value) => self.constant(size, to, value),
        }
    }

    /// Copies the low `size` bytes of a register, and clears the rest.
    pub(super) fn extend(&mut self, size: Size, to: u8, from: u8) {
        match size {
            Size::Byte => a64!(self; uxtb W(to), W(from)),
            Size::Half => a64!(self; uxth W(to), W(from)),
            _ => sized!(self, size; mov [to, from]),
        }
    }

    pub(super) fn store(&mut self, size: Size, to: Address, from: Operand) {
        let from = self.in_register(size, from, VALUE);
        let place = self.place(size, to);
        self.write(size, place, from);
        self.stored = (from != ZERO).then_some((size, to, from));
    }

    pub(super) fn update(&mut self, size: Size, subtract: bool, to: Address, by: Operand) {
        let operator = if subtract { Operator::Subtract } else { Operator::Add };
        let place = self.place(size, to);
        self.read(size, VALUE, place);
        self.compute(size, operator, VALUE, VALUE, by);
        self.write(size, place, VALUE);
        self.stored = Some((size, to, VALUE));
    }
}
