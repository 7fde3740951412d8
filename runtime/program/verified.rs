//! A program, and what can be read off its ops.

use std::sync::{Arc, OnceLock};

use super::kinds::{ends_run, index};
use super::{
    Flaw, Image, Listing, MachineFlags, OpIndex, Rules, Steps, Width, progress, structure, verify,
};
use crate::abi::{self, Code, Machine, Op, Operand, OperandKind};

/// A verified program, in no dialect in particular. Cloning one is cheap.
#[derive(Clone, Debug)]
pub struct Program {
    verified: Arc<Verified>,
    rules: Rules,
    flags: MachineFlags,
    services: Arc<Services>,
    /// How many of its first ops only set the machine up.
    prologue: usize,
}

#[derive(Debug)]
struct Verified {
    listing: Listing,
    links: Vec<OpIndex>,
    has_calls: bool,
    has_jumps: bool,
    /// How many registers it has beyond its machine's, which no user sees.
    hidden_registers: u32,
    /// For each kind of [`Steps`].
    structured: [OnceLock<Option<Arc<Verified>>>; 2],
}

/// What a dialect supplies for its programs to use as they run.
#[derive(Debug, Default)]
pub(crate) struct Services {
    /// The messages of `FAULT`.
    pub faults: Vec<String>,
    /// The function of `ESCAPE`, which whoever registered its plugin has vouched for.
    pub escape: Option<abi::Escape>,
}

impl Verified {
    /// Also gives the backward jumps that take no step.
    fn of(mut listing: Listing, hidden_registers: u32) -> Result<(Self, Vec<usize>), Flaw> {
        listing.machine.registers += hidden_registers;
        let verify::Findings { links, has_calls, has_jumps, free_returns } =
            verify::verify(&listing)?;
        listing.machine.registers -= hidden_registers;
        let structured = Default::default();
        Ok((
            Self { listing, links, has_calls, has_jumps, hidden_registers, structured },
            free_returns,
        ))
    }
}

impl Program {
    /// Checks the ranges, nesting and targets of an op stream.
    pub fn verify(listing: Listing) -> Result<Self, Flaw> {
        let (mut verified, free_returns) = Verified::of(listing, 0)?;
        progress::ensure(&mut verified.listing.ops, &verified.links, &free_returns);
        let rules = Rules::usual(verified.listing.machine.shape);
        let (flags, services) = Default::default();
        Ok(Self { verified: verified.into(), rules, flags, services, prologue: 0 })
    }

    /// The same program on a machine that starts as `image`, whatever it started as before. This
    /// fails if the machine lacks a pointer, register, row or plane that the image has.
    pub fn starting_from(&self, image: &Image) -> Result<Self, Flaw> {
        let mut listing = self.verified.listing.clone();
        listing.commands.extend(listing.commands.is_empty().then(String::new));
        let ops = image.prologue(&listing.ops.get(self.prologue).copied().unwrap_or_default());
        let prologue = ops.len();
        listing.ops.splice(..self.prologue, ops);
        Ok(Self { verified: Self::verify(listing)?.verified, prologue, ..self.clone() })
    }

    /// The same program, after a move of so many cells to the right.
    pub(crate) fn shifted(&self, cells: u32) -> Self {
        let Some(&first) = self.ops().first().filter(|_| cells > 0) else { return self.clone() };
        let (mut listing, cell) = (self.verified.listing.clone(), Operand::cell(0));
        let Op { command, x, y, facing, .. } = first;
        let plain = Op { command, x, y, facing, repeat: 1, ..Op::default() };
        let shift = Op { code: Code::MOVE, target: cell, left: cell, value: cells as i32, ..plain };
        listing.ops.insert(0, shift);
        let verified = Self::verify(listing).expect("any program can begin with a move").verified;
        Self { verified, prologue: self.prologue + 1, ..self.clone() }
    }

    /// The same program, with [loops and branches](structure) in place of its jumps.
    pub(crate) fn structured(&self, steps: Steps) -> Self {
        let Verified { listing, links, has_jumps, structured, .. } = &*self.verified;
        let structured = structured[steps as usize].get_or_init(|| {
            let listing = has_jumps.then(|| structure::recover(listing, links, steps))??;
            // This fails only if the result is too long, or the machine has no registers to spare.
            Some(Verified::of(listing, structure::REGISTERS).ok()?.0.into())
        });
        Self { verified: structured.as_ref().unwrap_or(&self.verified).clone(), ..self.clone() }
    }

    /// Whether it calls its dialect's own function. It then needs the plugin as it runs, and two runs
    /// on the same input may differ.
    pub fn calls_dialect(&self) -> bool {
        self.ops().iter().any(|op| op.code == Code::ESCAPE)
    }

    /// The ops and their names, and how many of the ops only set the machine up.
    #[cfg(feature = "bundles")]
    pub(crate) fn parts(&self) -> (&Listing, usize) {
        (&self.verified.listing, self.prologue)
    }

    #[cfg(feature = "bundles")]
    pub(crate) fn with_prologue(self, prologue: usize) -> Self {
        Self { prologue: prologue.min(self.ops().len()), ..self }
    }

    pub(crate) fn has_jumps(&self) -> bool {
        self.verified.has_jumps
    }

    /// How many registers its ops can use, those that no user sees included.
    pub(crate) fn register_count(&self) -> u8 {
        (self.machine().registers + self.verified.hidden_registers) as u8
    }

    /// Whether an op opens a loop, and not a branch that is spelt as one.
    pub(crate) fn opens_loop(&self, op: OpIndex) -> bool {
        let op = &self.ops()[op as usize];
        let is_hidden = matches!(op.left.kind(), OperandKind::Register(_))
            && u32::from(index(op.left)) >= self.machine().registers;
        op.code == Code::LOOP && !(is_hidden && op.value == structure::BRANCH)
    }

    pub(crate) fn services(&self) -> &Services {
        &self.services
    }

    pub(crate) fn with_services(self, services: Services) -> Self {
        Self { services: services.into(), ..self }
    }

    /// The state that the program runs on.
    pub fn machine(&self) -> &Machine {
        &self.verified.listing.machine
    }

    /// The rules that its dialect runs it by. [`Settings`](crate::Settings) can give others.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    pub(crate) fn with_rules(&self, rules: Rules) -> Self {
        Self { rules, ..self.clone() }
    }

    /// The machine that its file asks for. [`Settings`](crate::Settings) can give another.
    pub fn flags(&self) -> MachineFlags {
        self.flags
    }

    /// The same program, as if its file asked for this machine. The error says why its dialect cannot
    /// have that.
    pub fn with_flags(&self, flags: MachineFlags) -> Result<Self, String> {
        if let Some(width) = flags.width.filter(|&width| !self.allows(width)) {
            return Err(format!("its dialect has no {}-bit cells", width.bits()));
        }
        let ends = self.rules.with_ends(self.machine().shape, flags.tape, flags.edge);
        ends.map(|_| Self { flags, ..self.clone() }).map_err(|conflict| conflict.to_string())
    }

    /// Whether the dialect allows cells of this width.
    pub fn allows(&self, width: Width) -> bool {
        self.machine().widths & width.bits() != 0
    }

    /// The program's ops.
    pub fn ops(&self) -> &[Op] {
        &self.verified.listing.ops
    }

    /// The names of the source commands, indexed by [`Op::command`].
    pub fn commands(&self) -> &[String] {
        &self.verified.listing.commands
    }

    /// The name of the source command that an op of this program came from.
    pub(crate) fn command(&self, op: &Op) -> &str {
        &self.commands()[usize::from(op.command)]
    }

    /// The name that a pointer, register or slot is shown by.
    pub(crate) fn name(&self, operand: Operand) -> String {
        let given = self.verified.listing.names.iter().rfind(|(named, _)| *named == operand);
        match (given, operand.kind()) {
            (Some((_, name)), _) => name.clone(),
            (None, OperandKind::Cell(index)) => format!("p{index}"),
            (None, OperandKind::Register(index)) => format!("r{index}"),
            (None, OperandKind::Slot(index)) => format!("s{index}"),
            (None, _) => String::new(),
        }
    }

    /// For each op, the op that it names.
    ///
    /// A bracket names its partner and a jump its label. `CALL`, `SET_SLOT`, `BIND` and `RETURN`
    /// name a `FUNCTION`, which names its `RETURN`, or the end of the program if it has none.
    pub(crate) fn links(&self) -> &[OpIndex] {
        &self.verified.links
    }

    /// Whether a straight run of ops starts here.
    #[inline]
    pub(crate) fn starts_run(&self, op: OpIndex) -> bool {
        op == 0 || ends_run(&self.ops()[op as usize - 1])
    }

    /// The opening bracket of the loop that ends just before an op, if its body is one straight
    /// run. Control comes to that op as often as to the bracket, so the op needs no tally.
    pub(crate) fn innermost_loop_before(&self, op: OpIndex) -> Option<OpIndex> {
        let (end, before) = self.ops()[..op as usize].split_last()?;
        (end.code == Code::END).then_some(())?;
        let open = before.iter().rposition(ends_run)? as OpIndex;
        (self.links()[op as usize - 1] == open).then_some(open)
    }

    /// Whether the program can ever have a call frame.
    pub(crate) fn has_calls(&self) -> bool {
        self.verified.has_calls
    }
}
