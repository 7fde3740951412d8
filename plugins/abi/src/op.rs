//! The op stream: a [`Machine`] that says what state there is, and the [`Op`]s that change it.

use crate::Code;

/// The shape of a machine's memory.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(pub u32);

impl Shape {
    /// A line of cells that grows both ways.
    pub const LINE: Self = Self(0);
    /// A line that starts at cell 0. A move that would pass cell 0 ends on it.
    pub const WALLED_LINE: Self = Self(1);
    /// Planes of cells that grow four ways. The cells that were visited make up a picture.
    pub const GRID: Self = Self(2);
}

/// The state that a program runs on. All of it starts at zero, and every slot starts empty.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Machine {
    /// The shape of the memory.
    pub shape: Shape,
    /// How many planes the memory has: 1 for a line, 1 to 4 for a grid.
    pub planes: u32,
    /// How many pointers there are into the memory, from 1 to [`Machine::MOST`].
    pub pointers: u32,
    /// How many registers there are, at most [`Machine::MOST`]. Each is as wide as a cell.
    pub registers: u32,
    /// How many slots there are, at most [`Machine::MOST`]. Each holds a function or nothing.
    pub slots: u32,
    /// The cell widths allowed, as a sum of 8, 16, 32 and 64. The narrowest is the default.
    pub widths: u32,
}

impl Machine {
    /// The most pointers, the most registers and the most slots that a machine can have.
    pub const MOST: u32 = 32;

    /// Brainfuck's machine: one pointer on a line of cells of any width.
    pub const CLASSIC: Self = Self {
        shape: Shape::LINE,
        planes: 1,
        pointers: 1,
        registers: 0,
        slots: 0,
        widths: 8 + 16 + 32 + 64,
    };
}

/// What an op reads or writes: a kind in the top two bits, and an index in the rest.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Operand(pub u8);

/// An [`Operand`] taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    /// No operand.
    None,
    /// The op's `value`, cut or sign-extended to the width of a cell.
    Constant,
    /// The cell under this pointer; in a move, the pointer itself.
    Cell(u8),
    /// This register.
    Register(u8),
    /// This slot.
    Slot(u8),
    /// A bit pattern with no meaning.
    Invalid,
}

impl Operand {
    /// No operand.
    pub const NONE: Self = Self(0);
    /// The op's `value`, cut or sign-extended to the width of a cell.
    pub const CONSTANT: Self = Self(1);

    /// The cell under a pointer; in a move, the pointer itself.
    pub const fn cell(pointer: u8) -> Self {
        Self::indexed(0x40, pointer)
    }

    /// A register.
    pub const fn register(index: u8) -> Self {
        Self::indexed(0x80, index)
    }

    /// A slot.
    pub const fn slot(index: u8) -> Self {
        Self::indexed(0xC0, index)
    }

    /// An index too large for its bits stays too large, so that the verifier refuses it.
    const fn indexed(kind: u8, index: u8) -> Self {
        Self(kind | if index < 0x3F { index } else { 0x3F })
    }

    /// Takes the operand apart.
    pub const fn kind(self) -> OperandKind {
        match (self.0 >> 6, self.0 & 0x3F) {
            (0, 0) => OperandKind::None,
            (0, 1) => OperandKind::Constant,
            (1, index) => OperandKind::Cell(index),
            (2, index) => OperandKind::Register(index),
            (3, index) => OperandKind::Slot(index),
            _ => OperandKind::Invalid,
        }
    }
}

/// What a place is measured in and, in a picture, which way execution was heading.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Facing(pub u8);

impl Facing {
    /// The place is in a text.
    pub const TEXT: Self = Self(0);
    /// In a picture, heading right.
    pub const EAST: Self = Self(1);
    /// In a picture, heading down.
    pub const SOUTH: Self = Self(2);
    /// In a picture, heading left.
    pub const WEST: Self = Self(3);
    /// In a picture, heading up.
    pub const NORTH: Self = Self(4);
}

/// Where a command stands in its source.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// In a text, the offset of the command's first byte. In a picture, its column.
    pub x: u32,
    /// In a text, the command's length in bytes. In a picture, its row.
    pub y: u32,
    /// Which of the two it is.
    pub facing: Facing,
}

impl Place {
    /// The place `count` commands further on, in a run of like commands that starts here.
    #[inline]
    pub const fn advanced(self, count: u32) -> Self {
        let Self { x, y, facing } = self;
        match facing {
            Facing::EAST => Self { x: x.wrapping_add(count), ..self },
            Facing::SOUTH => Self { y: y.wrapping_add(count), ..self },
            Facing::WEST => Self { x: x.wrapping_sub(count), ..self },
            Facing::NORTH => Self { y: y.wrapping_sub(count), ..self },
            _ => Self { x: x.wrapping_add(count.wrapping_mul(y)), ..self },
        }
    }
}

/// One operation. An operand that its code does not mention is [`Operand::NONE`].
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Op {
    /// What it does.
    pub code: Code,
    /// The result.
    pub target: Operand,
    /// The first input.
    pub left: Operand,
    /// The second input.
    pub right: Operand,
    /// The second result, or the carry.
    pub extra: Operand,
    /// With `x` and `y`, the op's [`Place`].
    pub facing: Facing,
    /// The source command that it came from, as numbered by
    /// [`Host::command`](crate::Host::command).
    pub command: u16,
    /// The steps that it takes. A command of several ops gives its step to the first and 0 to the
    /// rest. So that a step limit always ends a run, a call takes at least one, and the host gives
    /// one to a bracket or jump that could otherwise go round with none.
    pub steps: u16,
    /// How many times it is done, by that many adjacent commands: 1, unless [`Op::can_repeat`].
    pub repeat: u16,
    /// The constant, the distance, or the number of a bracket pair, label or function.
    pub value: i32,
    /// See [`Place::x`].
    pub x: u32,
    /// See [`Place::y`].
    pub y: u32,
}

impl Op {
    /// Where the op's command stands; for a run, where its first one does.
    #[inline]
    pub const fn place(&self) -> Place {
        Place { x: self.x, y: self.y, facing: self.facing }
    }

    /// Whether a run of this op can be one op: it adds or subtracts a constant in place, or moves
    /// a pointer from itself.
    #[inline]
    pub fn can_repeat(&self) -> bool {
        self.target == self.left
            && match self.code {
                Code::ADD | Code::SUBTRACT => self.right == Operand::CONSTANT,
                Code::MOVE | Code::MOVE_ROW => true,
                _ => false,
            }
    }
}
