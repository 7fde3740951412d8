//! What a region's body does, in brief, so that no pass has to look inside it twice.

use smallvec::SmallVec;

use super::{Base, Graph, Node, Statement, Value, Variable};

#[derive(Clone, Debug, Default)]
pub(crate) struct Effects {
    /// How far one run of the body moves the pointer, if that is always the same.
    pub shift: Option<i32>,
    /// Whether it shifts the pointer at all, if only to shift it back.
    pub has_shifts: bool,
    /// All that it writes, by offset from where it starts; nothing if there is no telling.
    pub writes: Option<SmallVec<[(Variable, Write); 4]>>,
    /// How many statements it has, at any depth.
    pub size: u32,
    /// How deep its loops and scans nest.
    pub height: u32,
    /// Whether it reads or prints.
    pub has_io: bool,
    /// Whether it does something other than blocks, shifts, regions, scans and input.
    pub is_opaque: bool,
}

/// What is known of a variable after the body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Write {
    Sets(u32),
    /// It holds this number if it did before, as a temporary does that is always left clear.
    Keeps(u32),
    Unknown,
}

impl Write {
    fn of(variable: Variable, value: Value, graph: &Graph) -> Self {
        match (value.base, graph.node(value.base)) {
            (Base::Zero, _) => Self::Sets(value.constant),
            (_, Some(&Node::Select(_, then, otherwise))) if value.constant == 0 => {
                let other = if then == variable.into() { otherwise } else { then };
                let has_itself = [then, otherwise].contains(&variable.into());
                other.as_constant().filter(|_| has_itself).map_or(Self::Unknown, Self::Keeps)
            }
            _ => Self::Unknown,
        }
    }

    /// The write if it may not happen at all.
    fn perhaps(self) -> Self {
        if let Self::Sets(number) = self { Self::Keeps(number) } else { self }
    }

    fn then(self, next: Self) -> Self {
        match next {
            Self::Keeps(_) if self.perhaps() == next => self,
            Self::Keeps(_) => Self::Unknown,
            _ => next,
        }
    }
}

impl Effects {
    const MOST_WRITES: usize = 72;

    pub fn of(body: &[Statement], graph: &Graph) -> Self {
        let mut effects = Self { shift: Some(0), writes: Some(SmallVec::new()), ..Self::default() };
        for statement in body {
            effects.add(statement, graph);
        }
        effects
    }

    /// Whether the body leaves the pointer where it was.
    pub fn is_balanced(&self) -> bool {
        self.shift == Some(0)
    }

    pub fn write_to(&self, variable: Variable) -> Option<Write> {
        let Some(writes) = &self.writes else { return Some(Write::Unknown) };
        writes.iter().find(|write| write.0 == variable).map(|write| write.1)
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
            Statement::Shift(distance) => match self.shift.map(|shift| shift + distance) {
                Some(shift) if super::is_near(shift) => self.shift = Some(shift),
                _ => self.lose_pointer(),
            },
            Statement::Loop(region) | Statement::If(region) => {
                let inner = &region.effects;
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
                if let Some(tested) = region.test.as_variable().filter(|_| region.after.is_some()) {
                    self.write(tested, Write::Sets(0));
                }
            }
            Statement::Scan(_) => {
                self.height = self.height.max(1);
                self.lose_pointer();
            }
            Statement::Read { into, .. } => {
                self.has_io = true;
                self.write(*into, Write::Unknown);
            }
            Statement::Check { .. } => {}
            Statement::Point { .. } | Statement::SetSlot { .. } => self.is_opaque = true,
            Statement::Aim { .. } | Statement::Fetch { .. } | Statement::Put { .. } => {
                (self.is_opaque, self.writes) = (true, None);
            }
            _ => {
                self.is_opaque = true;
                self.lose_pointer();
            }
        }
    }

    fn lose_pointer(&mut self) {
        (self.shift, self.writes) = (None, None);
    }

    fn write(&mut self, variable: Variable, write: Write) {
        let (Some(writes), Some(shift)) = (&mut self.writes, self.shift) else { return };
        let variable = variable.shifted(shift);
        match writes.iter().position(|known| known.0 == variable) {
            Some(at) => writes[at].1 = writes[at].1.then(write),
            None if writes.len() < Self::MOST_WRITES && variable.is_near() => {
                writes.push((variable, write))
            }
            None => self.writes = None,
        }
    }
}
