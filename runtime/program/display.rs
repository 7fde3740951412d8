//! The op stream as text, for `inspect --ops`.

use std::fmt::{self, Write};

use super::{Edge, Io, MachineFlags, OpIndex, Overflow, Program, Rules};
use crate::abi::{Op, Operand, OperandKind, Place, Role, Row, Shape, ValueRole};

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
        let (machine, rules) = (self.machine(), self.rules());
        let mut text = match (machine.shape, rules.edge) {
            (Shape::GRID, _) => format!("memory: grid of {} planes\n", machine.planes),
            (_, Edge::Grow) => "memory: line\n".into(),
            _ => "memory: line with a wall at cell 0\n".into(),
        };
        if *rules != Rules::usual(machine.shape) {
            let _ = writeln!(text, "rules: {rules}");
        }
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
        let Row { name, operands: roles, value, .. } = op.code.row().expect("the op is verified");
        let operands = [op.target, op.left, op.right, op.extra].into_iter().zip(roles);
        let shown = |(operand, role)| self.operand(op, operand, role == Role::Pointer);
        let mut parts = Vec::from_iter(operands.filter_map(shown));
        match value {
            ValueRole::Number | ValueRole::Plane => parts.push(op.value.to_string()),
            ValueRole::Pair | ValueRole::Label | ValueRole::Function => {
                parts.push(format!("@{}", self.link(index as OpIndex)));
            }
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

    fn operand(&self, op: &Op, operand: Operand, is_pointer: bool) -> Option<String> {
        Some(match operand.kind() {
            OperandKind::None => return None,
            OperandKind::Constant => op.value.to_string(),
            OperandKind::Cell(_) if !is_pointer => format!("[{}]", self.shown(operand)),
            _ => self.shown(operand),
        })
    }
}

/// The flags that choose the rules, as in `--tape 100 --edge wrap`.
impl fmt::Display for Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = MachineFlags {
            tape: self.tape,
            edge: Some(self.edge),
            overflow: Some(self.overflow).filter(|&it| it != Overflow::Wrap),
            io: Some(self.io).filter(|&it| it != Io::Bytes),
            ..MachineFlags::default()
        };
        flags.fmt(formatter)
    }
}
