//! The op stream as text, for `inspect --ops`.

use std::fmt::Write;

use super::Program;
use crate::abi::{Code, Op, Operand, OperandKind, Place, Shape};

impl Program {
    /// The machine and the ops as text, one op a line. `locate` says how a place is written.
    pub fn dump(&self, locate: &dyn Fn(Place) -> String) -> String {
        let mut text = self.describe_machine();
        for (index, op) in self.ops().iter().enumerate() {
            let (place, command) = (locate(op.place()), self.command(op).escape_debug());
            let _ = writeln!(text, "{index:>6}  {:<40} ; {place} {command}", self.describe(index));
        }
        text
    }

    fn describe_machine(&self) -> String {
        let machine = self.machine();
        let mut text = match machine.shape {
            Shape::WALLED_LINE => "memory: line with a wall at cell 0\n".into(),
            Shape::GRID => format!("memory: grid of {} planes\n", machine.planes),
            _ => "memory: line\n".into(),
        };
        for (what, count, operand) in [
            ("pointers", machine.pointers, Operand::cell as fn(u8) -> Operand),
            ("registers", machine.registers, Operand::register),
            ("slots", machine.slots, Operand::slot),
        ] {
            let names: Vec<_> = (0..count as u8).map(|index| self.shown(operand(index))).collect();
            if !names.is_empty() {
                let _ = writeln!(text, "{what}: {}", names.join(", "));
            }
        }
        text
    }

    fn shown(&self, operand: Operand) -> String {
        self.name(operand).escape_debug().to_string()
    }

    /// One op, such as `add [p0], [p0], 1 ×3`.
    fn describe(&self, index: usize) -> String {
        let op = &self.ops()[index];
        let name = Code::ALL.iter().find(|(code, _)| *code == op.code).map_or("", |(_, name)| name);
        let operands = [op.target, op.left, op.right, op.extra];
        let mut parts: Vec<_> = operands.iter().filter_map(|&it| self.operand(op, it)).collect();
        match op.code {
            _ if is_move(op) => parts.push(op.value.to_string()),
            Code::LOOP
            | Code::END
            | Code::JUMP
            | Code::JUMP_IF_ZERO
            | Code::JUMP_UNLESS_ZERO
            | Code::CALL
            | Code::SET_SLOT => parts.push(format!("@{}", self.links()[index])),
            _ => {}
        }
        let mut text = format!("{} {}", name.to_lowercase(), parts.join(", "));
        if op.repeat > 1 {
            let _ = write!(text, " ×{}", op.repeat);
        }
        if op.steps != 1 {
            let _ = write!(text, " ({} steps)", op.steps);
        }
        text
    }

    fn operand(&self, op: &Op, operand: Operand) -> Option<String> {
        Some(match operand.kind() {
            OperandKind::None => return None,
            OperandKind::Constant => op.value.to_string(),
            OperandKind::Cell(_) if !is_move(op) => format!("[{}]", self.shown(operand)),
            _ => self.shown(operand),
        })
    }
}

fn is_move(op: &Op) -> bool {
    matches!(op.code, Code::MOVE | Code::MOVE_ROW | Code::MOVE_PLANE | Code::SET_PLANE)
}
