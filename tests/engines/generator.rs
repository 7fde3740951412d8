//! Writes a program out of arbitrary bytes.
//!
//! Most of a program is [shapes](super::shapes) that the optimiser knows: mirrored, spread out or
//! slightly damaged, on cells that are read from the input, so that their guards pass and fail.

use arbitrary::{Result, Unstructured};
use brainprism::abi::{Code, Machine, Op, Operand, Shape};

use super::chains;
use super::notation::Ops;
use super::shapes::{
    ARRAYS, BRANCHES, COMMONED, COUNTDOWNS, HOT_PATHS, NON_ZERO, PIECES, PREDICATED, ROUND_TRIPS,
    SETTLED_BY_DATA, STRIDED, SUMS, TRACES, WALLED,
};

pub struct Generator<'a> {
    pub data: Unstructured<'a>,
    pub ops: Ops,
    /// Whether to use all the ops, rather than Brainfuck's and a few more.
    pub is_rich: bool,
    labels: i32,
    functions: i32,
}

impl<'a> Generator<'a> {
    pub fn new(data: Unstructured<'a>, machine: Machine, is_rich: bool) -> Self {
        Self { data, ops: Ops::new(machine), is_rich, labels: 0, functions: 0 }
    }

    pub fn program(&mut self) -> Result<()> {
        let margin = *self.data.choose(&[0, 0, 1, 3, 12, 60])?;
        self.ops.text(&">".repeat(margin));
        // Compiled code keeps within the canvas so far, and is tuned only once a loop has gone
        // round.
        self.ops.text(self.data.choose(&[
            "",
            "+++[.-]",
            "^^^^^^<<<<<<vvvvvvvvvvvv>>>>>>^^^^^^+++[.-]",
        ])?);
        self.sequence(0)?;
        for left in [Operand::register(0), Operand::register(1)] {
            self.ops.push(Op { code: Code::WRITE, left, ..Op::default() });
        }
        for pointer in (0..self.ops.machine.pointers as u8).rev() {
            self.ops.pointer = pointer;
            self.ops.text(".>.>.>.>.>.>.<<<<<<<.<.<.<.<.");
        }
        // The low bytes have been shown; a test shows the rest.
        self.ops.text(&">[.>+<[-]]".repeat(self.data.int_in_range(0..=6)?));
        Ok(())
    }

    /// Goes out to both sides, perhaps nearly as far as memory allows, and then round and round.
    pub fn endless_program(&mut self) -> Result<()> {
        let distance = *self.data.choose(&[0, 20, 140, 950, 16_000, 32_000, 40_000, 500_000])?;
        for leap in [distance, -2 * distance, distance] {
            self.ops.leap(leap);
            self.ops.text(".");
        }
        let spin =
            *self.data.choose(&["", "", "[]", "[><<>]", "[[>]+[<]+]", "[>+]", "[<+]", "[--]"])?;
        self.ops.text("[-]+[");
        self.sequence(1)?;
        self.ops.text(&format!("[-]+{spin}[-]+]"));
        Ok(())
    }

    fn sequence(&mut self, depth: u32) -> Result<()> {
        let count = self.data.int_in_range(1..=if depth == 0 { 9 } else { 4 })?;
        (0..count).try_for_each(|_| self.construct(depth))
    }

    pub fn construct(&mut self, depth: u32) -> Result<()> {
        match self.data.int_in_range(0..=if self.is_rich { 19 } else { 11 })? {
            0 if self.data.ratio(1, 3)? => self.rarity(depth),
            0..=2 => self.commands(),
            3..=7 => self.shape(),
            8 => self.strided_loop(),
            9..=11 if depth < 3 => self.nest(depth),
            12..=14 => self.operation(),
            15..=16 => self.pointers(),
            17.. if depth < 3 => self.control(depth),
            _ => self.commands(),
        }
    }

    fn commands(&mut self) -> Result<()> {
        for _ in 0..self.data.int_in_range(1..=5)? {
            let command = *self.data.choose(b"++-->><<,,.$!^v*")? as char;
            let times = *self.data.choose(&[1, 1, 1, 2, 3, 7, 12])?;
            self.ops.text(&command.to_string().repeat(times));
        }
        Ok(())
    }

    /// A loop that comes back to its counter, and adds to and clears the cells around it.
    pub fn products(&mut self) -> Result<()> {
        // Sometimes more constants than baseline code holds back.
        let constants = *self.data.choose(&[0, 0, 3, 9, 12])?;
        self.ops.text(&(">[-]++".repeat(constants) + &"<".repeat(constants)));
        self.ops.text(self.data.choose(&[",", ",", "[-]", "[-]++", ">[-]+++<,", ">>,<<,", "+"])?);
        self.ops.text(self.data.choose(&["[-", "[-", "[+", "[---", "[--", "["])?);
        let most = *self.data.choose(&[2, 4, 10])?;
        for _ in 0..self.data.int_in_range(0..=most)? {
            let distance = self.data.int_in_range(-6..=6)?;
            // A count that goes up, or by twos, may well not end in time.
            let does: &[_] = match self.data.ratio(1, 8)? {
                true => &["[+]++", "[--]"],
                false => &["+", "++", "[-]", "[-]++", "+[-]+++", "--"],
            };
            self.ops.leap(distance);
            self.ops.text(self.data.choose(does)?);
            self.ops.leap(-distance);
        }
        self.ops.text(self.data.choose(&["]", "]", "].>.<", "[-]]", "]>[-<+>]<"])?);
        // The next round, in another tier, would clear a cell that this one got wrong.
        self.ops.text(&format!("<<<<<<{}.<<<<<<", ".>".repeat(12)));
        Ok(())
    }

    /// What takes many ops, or many cells.
    fn rarity(&mut self, depth: u32) -> Result<()> {
        match self.data.int_in_range(0..=8)? {
            // More cells than the optimiser keeps facts about.
            8 => {
                let (cells, each) = (self.data.int_in_range(70..=140)?, ["+>", ",>", "+.>"]);
                self.ops.text(&self.data.choose(&each)?.repeat(cells));
                self.ops.text(&format!("{}.>[.[-]]", "<".repeat(cells)));
            }
            7 if self.ops.machine.shape == Shape::GRID => self.wander()?,
            0..=3 if depth < 2 => self.chain()?,
            4 => {
                let levels = self.data.int_in_range(60..=160)?;
                self.ops.text(&format!(",{}>.<{}", "[-".repeat(levels), "]>+<".repeat(levels)));
            }
            // A loop with more cells than there are registers, each of which feeds the next.
            6 => {
                let cells = self.data.int_in_range(8..=34)?;
                let (each, back) =
                    (self.data.choose(&["[->+<]+>", "+.>", "$>!+"])?, "<".repeat(cells));
                self.ops.text(&format!(",[->{}.{back}<]", each.repeat(cells)));
            }
            _ => {
                let distance =
                    *self.data.choose(&[1500, 70_000, 3_000_000, 1 << 25, (1 << 25) + 1])?;
                let (opening, closing) =
                    *self.data.choose(&[(",[-", "]"), (",[-.", "]"), ("+[", ">]"), ("", "")])?;
                let distance = if self.data.arbitrary()? { distance } else { -distance };
                self.ops.text(opening);
                self.ops.leap(distance);
                self.ops.text(self.data.choose(&["+", "+.", "[-]", "[->+<]"])?);
                self.ops.leap(-distance);
                self.ops.text(closing);
            }
        }
        Ok(())
    }

    pub fn chain(&mut self) -> Result<()> {
        let (text, (right, left)) = (chains::chain(&mut self.data)?, self.axis()?);
        self.ops.text(&text.replace('>', "R").replace('<', &left).replace('R', &right));
        Ok(())
    }

    /// A loop that goes up and down a grid, sometimes by more rows than an offset holds.
    fn wander(&mut self) -> Result<()> {
        self.ops.text("+++[[");
        for _ in 0..self.data.int_in_range(2..=5)? {
            let rows = *self.data.choose(&[1, 70, 70, 200, 256, 257, 350])?;
            self.ops.text(&self.data.choose(&["v", "^"])?.repeat(rows));
            self.ops.text(self.data.choose(&["", ",", ",", "+", ".", "><"])?);
        }
        self.ops.text(self.data.choose(&["-]]", "]-]"])?);
        Ok(())
    }

    fn shape(&mut self) -> Result<()> {
        let kind = *self.data.choose(&[
            SUMS,
            SUMS,
            BRANCHES,
            COUNTDOWNS,
            COUNTDOWNS,
            SETTLED_BY_DATA,
            STRIDED,
            COMMONED,
            HOT_PATHS,
            NON_ZERO,
            ARRAYS,
            TRACES,
            PREDICATED,
            ROUND_TRIPS,
            WALLED,
        ])?;
        let setup = self.data.choose(&[
            "",
            "",
            ",",
            ",>,<",
            ",>,<",
            ",>,>,<<",
            ",>,>,>,>,<<<<",
            "+++++>++<",
            ">>>>,<<<<,>,<",
        ])?;
        let mut text = format!("{setup}{}", self.data.choose(kind)?);
        if self.data.ratio(1, 4)? {
            let at = self.data.int_in_range(0..=text.len())?;
            text.insert_str(
                at,
                self.data.choose(&["+", "-", "><", "<>", ">+<", "<->", ">", "<<<+>>>"])?,
            );
        }
        let spread = *self.data.choose(&[1, 1, 1, 1, 2, 5, 70])?;
        let (right, left) = self.axis()?;
        let respell = |command: char| match command {
            '>' => right.repeat(spread),
            '<' => left.repeat(spread),
            _ => command.into(),
        };
        self.ops.text(&text.chars().map(respell).collect::<String>());
        Ok(())
    }

    /// What a shape's `>` and `<` become. A grid has more ways to go than a line.
    fn axis(&mut self) -> Result<(String, String)> {
        let Machine { shape, planes, .. } = self.ops.machine;
        let back = "*".repeat(planes as usize - 1);
        let axes = [(">", "<"), ("v", "^"), ("v", "^"), (">v", "<^"), ("^>", "v<"), ("*", &back)];
        let &(on, back) = self.data.choose(&axes[..if shape == Shape::GRID { 6 } else { 1 }])?;
        let (right, left) = if self.data.ratio(1, 3)? { (back, on) } else { (on, back) };
        Ok((right.into(), left.into()))
    }

    /// A strided loop of any few steps, along cells that it has some chance of getting through.
    fn strided_loop(&mut self) -> Result<()> {
        self.ops.text(self.data.choose(&["", ">+>,>+>,>+>,>+>+>+<", "<+<,<+<,<+<,<+<+<+>"])?);
        self.ops.text("[");
        for _ in 0..self.data.int_in_range(1..=7)? {
            self.ops.text(self.data.choose(PIECES)?);
        }
        self.ops.text(self.data.choose(&[">]", "<]", ">>]", "<<]", "<<<]"])?);
        Ok(())
    }

    fn nest(&mut self, depth: u32) -> Result<()> {
        let (opening, closing) = *self.data.choose(&[
            ("[", "]"),
            (",[->", "<]"),
            ("+++[>", "<-]"),
            (",[-<<", ">>]"),
            (",[", "[-]]"),
            ("[>", "<[-]]"),
            ("[", ",]"),
            (",[->[-][>]", "<]"),
            ("+++[-v*", "***********^]"),
            // The register keeps the count, wherever the pointer gets to.
            ("[-]+++++++++$[", "!-$]"),
        ])?;
        self.ops.text(opening);
        self.sequence(depth + 1)?;
        self.ops.text(closing);
        Ok(())
    }

    fn pointer(&mut self) -> Result<u8> {
        self.data.int_in_range(0..=self.ops.machine.pointers as u8 - 1)
    }

    fn variable(&mut self) -> Result<Operand> {
        Ok(match self.data.ratio(1, 4)? {
            true => Operand::register(self.data.int_in_range(0..=1)?),
            false => Operand::cell(self.pointer()?),
        })
    }

    fn input(&mut self) -> Result<Operand> {
        if self.data.ratio(1, 5)? { Ok(Operand::CONSTANT) } else { self.variable() }
    }

    fn operation(&mut self) -> Result<()> {
        for _ in 0..self.data.int_in_range(1..=6)? {
            let code = Code(self.data.int_in_range(Code::COPY.0..=Code::SHIFT_RIGHT_CARRY.0)?);
            let has_right = code != Code::COPY && code.0 <= Code::SUBTRACT_CARRY.0;
            let has_extra = code.0 >= Code::ADD_CARRY.0
                || (Code::MULTIPLY.0..=Code::REMAINDER.0).contains(&code.0)
                    && self.data.arbitrary()?;
            let op = Op {
                code,
                target: self.variable()?,
                left: self.input()?,
                right: if has_right { self.input()? } else { Operand::NONE },
                extra: if has_extra { self.variable()? } else { Operand::NONE },
                value: *self.data.choose(&[1, 2, 3, 7, 8, -1, 0, 200, 70_000, i32::MIN])?,
                steps: self.data.int_in_range(1..=3)?,
                ..Op::default()
            };
            self.ops.push(op);
            self.ops.text(self.data.choose(&["", "", ">", "<", ",", "."])?);
        }
        Ok(())
    }

    fn pointers(&mut self) -> Result<()> {
        let (target, left) = (Operand::cell(self.pointer()?), Operand::cell(self.pointer()?));
        let planes = self.ops.machine.planes as i32;
        let (code, value) = match (self.ops.machine.shape, self.data.int_in_range(0..=5)?) {
            (Shape::GRID, 0) => (Code::MOVE_ROW, self.data.int_in_range(-2..=2)?),
            (Shape::GRID, 1) => (Code::MOVE_PLANE, self.data.int_in_range(-5..=5)?),
            (Shape::GRID, 2) => (Code::SET_PLANE, self.data.int_in_range(0..=planes - 1)?),
            _ => (
                Code::MOVE,
                *self.data.choose(&[
                    1,
                    -1,
                    0,
                    1,
                    -1,
                    2,
                    -3,
                    5000,
                    -40_000,
                    70_000,
                    600_000,
                    -(1 << 25) - 1,
                    i32::MAX,
                    i32::MIN,
                ])?,
            ),
        };
        self.ops.push(Op { code, target, left, value, ..Op::default() });
        self.ops.pointer = self.pointer()?;
        Ok(())
    }

    /// Control flow that does not nest: overlapping loops, jumps, functions, and halting.
    fn control(&mut self, depth: u32) -> Result<()> {
        let plain = |code, value| Op { code, value, ..Op::default() };
        let (label, function) = (self.labels, self.functions);
        let known = self.data.int_in_range(0..=(function - 1).max(0))?;
        let (slot, left) = (Operand::slot(self.data.int_in_range(0..=1)?), self.input()?);
        let tested = |code, value| Op { left, ..plain(code, value) };
        let jump = *self.data.choose(&[Code::JUMP_IF_ZERO, Code::JUMP_UNLESS_ZERO])?;
        let frame =
            match self.data.int_in_range(0..=9)? {
                0 => vec![tested(jump, label), plain(Code::LABEL, label)],
                1 => vec![plain(Code::LABEL, label), tested(jump, label)],
                2 => vec![plain(Code::JUMP, label), plain(Code::LABEL, label)],
                3 => {
                    let (first, second) = (2 * label + 1, 2 * label + 2);
                    let brackets = [
                        (Code::LOOP, first),
                        (Code::LOOP, second),
                        (Code::END, first),
                        (Code::END, second),
                    ];
                    brackets.map(|(code, channel)| tested(code, channel)).into()
                }
                4 => {
                    let (open, close) = (plain(Code::FUNCTION, function), plain(Code::RETURN, 0));
                    let call = plain(Code::CALL, function);
                    vec![open, tested(jump, label), close, call, plain(Code::LABEL, label)]
                }
                8 if function > 0 => {
                    let store = Op { target: slot, ..plain(Code::SET_SLOT, known) };
                    vec![store, Op { left: slot, ..plain(Code::CALL_SLOT, 0) }]
                }
                7 if function > 0 => vec![plain(Code::CALL, known)],
                9 => vec![*self.data.choose(&[
                    plain(Code::HALT, 0),
                    Op { left: slot, ..plain(Code::CALL_SLOT, 0) },
                ])?],
                _ => vec![
                    plain(Code::FUNCTION, function),
                    plain(Code::RETURN, 0),
                    plain(Code::CALL, function),
                ],
            };
        self.labels += 1;
        self.functions += i32::from(frame[0].code == Code::FUNCTION);
        for (index, op) in frame.into_iter().enumerate() {
            if index > 0 {
                self.sequence(depth + 2)?;
            }
            self.ops.push(op);
        }
        Ok(())
    }
}
