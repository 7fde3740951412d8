//! Sums up the [`Effects`] of a body, from its statements and the effects of its compounds.

use smallvec::SmallVec;

use super::{Effects, Graph, Offset, Primitive, Statement, Write};

impl Effects {
    pub fn of(body: &[Statement], graph: &Graph) -> Self {
        let mut effects =
            Self { shift: Some(Offset::ZERO), writes: Some(SmallVec::new()), ..Self::default() };
        for statement in body {
            effects.add(statement, graph);
        }
        effects
    }

    fn add(&mut self, statement: &Statement, graph: &Graph) {
        self.size += 1;
        self.has_shifts |= matches!(statement, Statement::Shift(_));
        match statement {
            Statement::Block(block) => {
                self.has_io |= !block.prints.is_empty();
                for &(variable, value) in &block.stores {
                    self.write(variable, Write::of(variable, value, graph));
                }
            }
            Statement::Shift(distance) => match self.shift.map(|shift| shift + *distance) {
                Some(shift) if shift.is_near() => self.shift = Some(shift),
                _ => self.lose_pointer(),
            },
            Statement::Loop(compound) | Statement::If(compound) => {
                let inner = &compound.effects;
                let is_loop = matches!(statement, Statement::Loop(_));
                self.size += inner.size;
                self.height = self.height.max(inner.height + u32::from(is_loop));
                self.has_shifts |= inner.has_shifts;
                self.has_io |= inner.has_io;
                self.is_opaque |= inner.is_opaque;
                match &inner.writes {
                    _ if !inner.is_balanced() => self.lose_pointer(),
                    Some(writes) => writes.iter().for_each(|it| self.write(it.0, it.1.perhaps())),
                    None => self.writes = None,
                }
                // A bracket is only ever passed with its variable at zero.
                if let Some(tested) =
                    compound.test.as_variable().filter(|_| compound.after.is_some())
                {
                    self.write(tested, Write::Sets(0));
                }
            }
            Statement::Scan(_) => {
                self.height = self.height.max(1);
                self.lose_pointer();
            }
            Statement::Check { .. } | Statement::Mark(_) => {}
            Statement::Intrinsic(_) => self.writes = None,
            Statement::Dispatch { .. } => self.lose_control(),
            Statement::Primitive(_, primitive) => self.add_primitive(primitive),
        }
    }

    fn add_primitive(&mut self, primitive: &Primitive) {
        match *primitive {
            Primitive::Read { into } => {
                self.has_io = true;
                self.write(into, Write::Unknown);
            }
            Primitive::Point { .. } | Primitive::SetSlot { .. } => self.is_opaque = true,
            Primitive::Aim { .. } | Primitive::Fetch { .. } | Primitive::Put { .. } => {
                (self.is_opaque, self.writes) = (true, None);
            }
            _ => self.lose_control(),
        }
    }

    fn lose_control(&mut self) {
        self.is_opaque = true;
        self.lose_pointer();
    }
}
