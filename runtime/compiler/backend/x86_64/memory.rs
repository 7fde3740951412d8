//! Loads, stores, and the instructions that work on memory in place.

use dynasmrt::DynasmApi;

use super::X86_64;
use super::registers::{RAX, number};
use crate::compiler::backend::{Address, Operand, Size};

/// Assembles an instruction that has `$at` as its memory operand, with a short displacement if one
/// will do: dynasm cannot choose for an offset that is not known until run time.
macro_rules! addressing {
    ($this:ident, $at:expr; [$($before:tt)*] [$($after:tt)*]) => {{
        let (base, offset) = (number($at.base), $at.offset);
        match i8::try_from(offset) {
            Ok(short) => x64!($this; $($before)* [BYTE Rq(base) + short] $($after)*),
            Err(_) => x64!($this; $($before)* [Rq(base) + offset] $($after)*),
        }
    }};
}
pub(super) use addressing;

/// Assembles `$name [$at], $source` at any size.
macro_rules! on_memory {
    ($this:ident, $name:ident, $size:expr, $at:expr, $source:expr) => {
        match ($size, $this.source($size, $source)) {
            (Size::Byte, Source::Number(it)) => addressing!($this, $at; [$name BYTE] [, it as i8]),
            (Size::Half, Source::Number(it)) => addressing!($this, $at; [$name WORD] [, it as i16]),
            (Size::Word, Source::Number(it)) => addressing!($this, $at; [$name DWORD] [, it]),
            (Size::Long, Source::Number(it)) => addressing!($this, $at; [$name QWORD] [, it]),
            (Size::Byte, Source::Register(it)) => addressing!($this, $at; [$name] [, Rb(it)]),
            (Size::Half, Source::Register(it)) => addressing!($this, $at; [$name] [, Rw(it)]),
            (Size::Word, Source::Register(it)) => addressing!($this, $at; [$name] [, Rd(it)]),
            (Size::Long, Source::Register(it)) => addressing!($this, $at; [$name] [, Rq(it)]),
        }
    };
}

/// An operand in a form that most instructions can encode.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Register(u8),
    Number(i32),
}

impl X86_64 {
    /// Brings `operand` to a form that can be encoded, through `rax` if need be.
    pub(super) fn source(&mut self, size: Size, operand: Operand) -> Source {
        match operand {
            Operand::Register(register) => Source::Register(number(register)),
            Operand::Constant(value) if size < Size::Long || value as i32 as i64 == value => {
                Source::Number(value as i32)
            }
            _ => {
                self.load(size, RAX, operand);
                Source::Register(RAX)
            }
        }
    }

    /// Leaves the flags alone.
    pub(super) fn load(&mut self, size: Size, to: u8, from: Operand) {
        match (from, size) {
            (Operand::Register(from), Size::Byte) => x64!(self; movzx Rd(to), Rb(number(from))),
            (Operand::Register(from), Size::Half) => x64!(self; movzx Rd(to), Rw(number(from))),
            (Operand::Register(from), Size::Word) => x64!(self; mov Rd(to), Rd(number(from))),
            (Operand::Register(from), Size::Long) => x64!(self; mov Rq(to), Rq(number(from))),
            (Operand::Memory(at), Size::Byte) => addressing!(self, at; [movzx Rd(to), BYTE] []),
            (Operand::Memory(at), Size::Half) => addressing!(self, at; [movzx Rd(to), WORD] []),
            (Operand::Memory(at), Size::Word) => addressing!(self, at; [mov Rd(to),] []),
            (Operand::Memory(at), Size::Long) => addressing!(self, at; [mov Rq(to),] []),
            (Operand::Constant(value), _) => match u32::try_from(size.truncate(value as u64)) {
                Ok(word) => x64!(self; mov Rd(to), word as i32),
                Err(_) => x64!(self; mov Rq(to), QWORD value),
            },
        }
    }

    pub(super) fn store(&mut self, size: Size, to: Address, from: Operand) {
        on_memory!(self, mov, size, to, from);
    }

    pub(super) fn update(&mut self, size: Size, subtract: bool, to: Address, by: Operand) {
        match subtract {
            false => on_memory!(self, add, size, to, by),
            true => on_memory!(self, sub, size, to, by),
        }
        self.flagged = Some((size, to));
    }

    pub(super) fn compare_memory(&mut self, size: Size, left: Address, right: Operand) {
        on_memory!(self, cmp, size, left, right);
    }
}
