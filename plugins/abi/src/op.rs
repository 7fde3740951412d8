//! The op stream: a [`Machine`] that says what state there is, and the [`Op`]s that change it.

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

/// What an op does.
///
/// Arithmetic is unsigned and wraps at the width of a cell. An op reads all its operands, then
/// writes `extra`, then `target`: where those two are one cell, `target` wins.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Code(pub u8);

macro_rules! codes {
    ($($(#[$doc:meta])+ $name:ident = $number:literal,)+) => {
        impl Code {
            $($(#[$doc])+ pub const $name: Self = Self($number);)+

            /// Every code, with the name of its constant.
            pub const ALL: &[(Self, &str)] = &[$((Self::$name, stringify!($name))),+];
        }
    };
}

codes! {
    /// Does nothing, but takes its steps.
    NOTHING = 0,
    /// Ends the program.
    HALT = 1,
    /// Reads a byte of input into `target`.
    READ = 2,
    /// Writes the low byte of `left` to the output.
    WRITE = 3,
    /// Ends the run as a fault, with the message that [`Host::fault`](crate::Host::fault) numbered
    /// `value`.
    FAULT = 4,
    /// `target`, if there is one, gets what the dialect's own [function](crate::Escape) makes of
    /// `value` and of any `left` and `right`.
    ESCAPE = 5,

    /// Puts pointer `target` `value` cells to the right of pointer `left`.
    MOVE = 8,
    /// Puts pointer `target` `value` rows below pointer `left`. Grids only.
    MOVE_ROW = 9,
    /// Puts pointer `target` `value` planes on from pointer `left`, going round. Grids only.
    MOVE_PLANE = 10,
    /// Puts pointer `target` where pointer `left` is, but on plane `value`. Grids only.
    SET_PLANE = 11,
    /// Puts pointer `target` `right` times `value` cells to the right of pointer `left`. Lines only.
    MOVE_BY = 12,
    /// Puts pointer `target` on the cell whose number is `left`. Lines only.
    MOVE_TO = 13,
    /// `target` gets the number of the cell that pointer `left` is on. Lines only.
    POSITION = 14,

    /// `target = left`.
    COPY = 16,
    /// `target = left + right`.
    ADD = 17,
    /// `target = left - right`.
    SUBTRACT = 18,
    /// `target = left * right`. `extra`, if there is one, gets the high half of the product.
    MULTIPLY = 19,
    /// `target = left / right`; `extra`, if there is one, gets the remainder. Faults on zero.
    DIVIDE = 20,
    /// `target = left % right`; `extra`, if there is one, gets the quotient. Faults on zero.
    REMAINDER = 21,
    /// `target = left & right`.
    AND = 22,
    /// `target = left | right`.
    OR = 23,
    /// `target = left ^ right`. With the constant -1, this inverts `left`.
    XOR = 24,
    /// `target = left << right`, which is 0 when `right` is the width of a cell or more.
    SHIFT_LEFT = 25,
    /// `target = left >> right`, which is 0 when `right` is the width of a cell or more.
    SHIFT_RIGHT = 26,
    /// `target = left + right + carry`. The carry is the low bit of `extra`, which gets the carry
    /// out.
    ADD_CARRY = 27,
    /// `target = left - right - carry`. The carry is the low bit of `extra`, which gets the borrow.
    SUBTRACT_CARRY = 28,
    /// `target = left << 1` with the low bit of `extra` shifted in. `extra` gets the bit shifted
    /// out.
    SHIFT_LEFT_CARRY = 29,
    /// `target = left >> 1` with the low bit of `extra` shifted in. `extra` gets the bit shifted
    /// out.
    SHIFT_RIGHT_CARRY = 30,
    /// `target` is 1 if `left == right`, and else 0.
    EQUAL = 31,
    /// `target` is 1 if `left < right`, and else 0.
    LESS = 32,

    /// Reads a bit into `target`: of each byte the lowest first, or if `value` is 1 the highest.
    READ_BIT = 40,
    /// Writes the low bit of `left`, in the same order. Zeros complete the program's last byte.
    WRITE_BIT = 41,
    /// Reads a whole number in decimal, between white space, into `target`.
    READ_NUMBER = 42,
    /// Writes `left` in decimal, with nothing after it.
    WRITE_NUMBER = 43,

    /// Goes to just after its `END` if `left` is zero.
    ///
    /// Brackets pair up among those of equal `value`, so loops of different values may overlap.
    LOOP = 48,
    /// Goes to just after its `LOOP` unless `left` is zero.
    END = 49,
    /// Marks the spot that jumps know as `value`.
    LABEL = 50,
    /// Goes to just after label `value`.
    JUMP = 51,
    /// Goes to just after label `value` if `left` is zero.
    JUMP_IF_ZERO = 52,
    /// Goes to just after label `value` unless `left` is zero.
    JUMP_UNLESS_ZERO = 53,

    /// Opens the body of function `value`, which runs where it stands, with no call frame.
    ///
    /// Bodies nest. One that no `RETURN` closes ends with the program. A bracket or jump that is
    /// taken drops frames until the newest one's body holds the op that it names.
    FUNCTION = 56,
    /// Closes the innermost open body, and returns if the newest frame is that function's.
    RETURN = 57,
    /// Pushes a frame and goes to just after the `FUNCTION` numbered `value`.
    CALL = 58,
    /// Puts function `value` in slot `target`.
    SET_SLOT = 59,
    /// Calls the function in slot `left`, if it holds one.
    CALL_SLOT = 60,
    /// Makes function `value` the one that is bound to the number in `left`.
    BIND = 61,
    /// Calls the function that is bound to the number in `left`. Faults if there is none.
    CALL_BOUND = 62,
    /// Returns from the newest call, if there is one.
    LEAVE = 63,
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
