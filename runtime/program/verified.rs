//! A program, and what can be read off its ops.

use std::sync::{Arc, OnceLock};

use super::kinds::{ends_run, index};
use super::linker::Findings;
use super::{
    Draft, Flaw, Image, Listing, MachineFlags, OpIndex, Packed, Rules, Steps, Width, structure,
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
    /// All but the ops.
    head: Listing,
    ops: Packed,
    /// For [`Program::ops`].
    unpacked: OnceLock<Vec<Op>>,
    findings: Findings,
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
    fn of(draft: Draft, hidden_registers: u32) -> Result<Arc<Self>, Flaw> {
        let (head, ops, findings) = draft.finish(hidden_registers)?;
        let (unpacked, structured) = Default::default();
        Ok(Self { head, ops, unpacked, findings, hidden_registers, structured }.into())
    }
}

impl Program {
    /// Checks the ranges, nesting and targets of an op stream.
    pub fn verify(mut listing: Listing) -> Result<Self, Flaw> {
        let ops = std::mem::take(&mut listing.ops);
        Self::of(Draft::of(listing, ops)?)
    }

    pub(crate) fn of(draft: Draft) -> Result<Self, Flaw> {
        let verified = Verified::of(draft, 0)?;
        let (rules, (flags, services)) =
            (Rules::usual(verified.head.machine.shape), Default::default());
        Ok(Self { verified, rules, flags, services, prologue: 0 })
    }

    /// The same program on a machine that starts as `image`, whatever it started as before. This
    /// fails if the machine lacks a pointer, register, row or plane that the image has.
    pub fn starting_from(&self, image: &Image) -> Result<Self, Flaw> {
        let (mut head, rest) = (self.verified.head.clone(), || self.each_op().skip(self.prologue));
        head.commands.extend(head.commands.is_empty().then(String::new));
        let ops = image.prologue(&rest().next().unwrap_or_default());
        let (prologue, draft) = (ops.len(), Draft::of(head, ops.into_iter().chain(rest()))?);
        Ok(Self { verified: Verified::of(draft, 0)?, prologue, ..self.clone() })
    }

    /// The same program, after a move of so many cells to the right.
    pub(crate) fn shifted(&self, cells: u32) -> Self {
        let Some(first) = self.each_op().next().filter(|_| cells > 0) else { return self.clone() };
        let (Op { command, x, y, facing, .. }, cell) = (first, Operand::cell(0));
        let plain = Op { command, x, y, facing, repeat: 1, ..Op::default() };
        let shift = Op { code: Code::MOVE, target: cell, left: cell, value: cells as i32, ..plain };
        let draft =
            Draft::of(self.verified.head.clone(), [shift].into_iter().chain(self.each_op()));
        let verified = draft.and_then(|it| Verified::of(it, 0));
        let verified = verified.expect("any program can begin with a move");
        Self { verified, prologue: self.prologue + 1, ..self.clone() }
    }

    /// The same program, with [loops and branches](structure) in place of its jumps.
    pub(crate) fn structured(&self, steps: Steps) -> Self {
        let Verified { head, structured, .. } = &*self.verified;
        let structured = structured[steps as usize].get_or_init(|| {
            self.has_jumps().then_some(())?;
            let links = Vec::from_iter((0..self.end()).map(|at| self.link(at)));
            let listing = Listing { ops: self.each_op().collect(), ..head.clone() };
            let mut listing = structure::recover(&listing, &links, steps)?;
            let ops = std::mem::take(&mut listing.ops);
            // This fails only if the result is too long, or the machine has no registers to spare.
            Verified::of(Draft::of(listing, ops).ok()?, structure::REGISTERS).ok()
        });
        Self { verified: structured.as_ref().unwrap_or(&self.verified).clone(), ..self.clone() }
    }

    /// Whether it calls its dialect's own function. It then needs the plugin as it runs, and two runs
    /// on the same input may differ.
    pub fn calls_dialect(&self) -> bool {
        self.has(Code::ESCAPE)
    }

    /// All but the ops, and how many of the ops only set the machine up.
    #[cfg(feature = "bundles")]
    pub(crate) fn parts(&self) -> (&Listing, usize) {
        (&self.verified.head, self.prologue)
    }

    #[cfg(feature = "bundles")]
    pub(crate) fn with_prologue(self, prologue: usize) -> Self {
        Self { prologue: prologue.min(self.op_count()), ..self }
    }

    pub(crate) fn has_jumps(&self) -> bool {
        self.verified.findings.has_jumps
    }

    /// How many registers its ops can use, those that no user sees included.
    pub(crate) fn register_count(&self) -> u8 {
        (self.machine().registers + self.verified.hidden_registers) as u8
    }

    /// Whether an op opens a loop, and not a branch that is spelt as one.
    pub(crate) fn opens_loop(&self, op: OpIndex) -> bool {
        let op = &self.packed()[op];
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
        &self.verified.head.machine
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

    /// The program's ops. From the first call on they take seven times the memory, which
    /// [`Program::each_op`] does not.
    pub fn ops(&self) -> &[Op] {
        self.verified.unpacked.get_or_init(|| self.each_op().collect())
    }

    /// The program's ops, one by one.
    pub fn each_op(&self) -> impl Iterator<Item = Op> {
        self.packed().unpack(0)
    }

    /// How many ops it has.
    pub fn op_count(&self) -> usize {
        self.end() as usize
    }

    /// Whether any op has this code.
    pub fn has(&self, code: Code) -> bool {
        self.packed().distinct().any(|op| op.code == code)
    }

    /// The ops, without their places.
    #[inline]
    pub(crate) fn packed(&self) -> &Packed {
        &self.verified.ops
    }

    /// An op with its place, which takes some tens of nanoseconds to find.
    pub(crate) fn placed(&self, at: OpIndex) -> Op {
        self.packed().unpack(at).next().expect("the program has such an op")
    }

    /// The index after that of the last op.
    #[inline]
    pub(crate) fn end(&self) -> OpIndex {
        self.packed().end()
    }

    /// The names of the source commands, indexed by [`Op::command`].
    pub fn commands(&self) -> &[String] {
        &self.verified.head.commands
    }

    /// The name of the source command that an op of this program came from.
    pub(crate) fn command(&self, op: &Op) -> &str {
        &self.commands()[usize::from(op.command)]
    }

    /// The name that a pointer, register or slot is shown by.
    pub(crate) fn name(&self, operand: Operand) -> String {
        let given = self.verified.head.names.iter().rfind(|(named, _)| *named == operand);
        match (given, operand.kind()) {
            (Some((_, name)), _) => name.clone(),
            (None, OperandKind::Cell(index)) => format!("p{index}"),
            (None, OperandKind::Register(index)) => format!("r{index}"),
            (None, OperandKind::Slot(index)) => format!("s{index}"),
            (None, _) => String::new(),
        }
    }

    /// The op that an op names.
    ///
    /// A bracket names its partner and a jump its label. `CALL`, `SET_SLOT`, `BIND` and `RETURN`
    /// name a `FUNCTION`, which names its `RETURN`, or the end of the program if it has none.
    #[inline]
    pub(crate) fn link(&self, at: OpIndex) -> OpIndex {
        self.packed().link(at)
    }

    /// Whether a straight run of ops starts here.
    #[inline]
    pub(crate) fn starts_run(&self, op: OpIndex) -> bool {
        op == 0 || ends_run(&self.packed()[op - 1])
    }

    /// The opening bracket of the loop that ends just before an op, if its body is one straight
    /// run. Control comes to that op as often as to the bracket, so the op needs no tally.
    pub(crate) fn innermost_loop_before(&self, op: OpIndex) -> Option<OpIndex> {
        let close = op.checked_sub(1).filter(|&it| self.packed()[it].code == Code::END)?;
        let open = self.packed().range(0..close).rposition(ends_run)? as OpIndex;
        (self.link(close) == open).then_some(open)
    }

    /// Whether the program can ever have a call frame.
    pub(crate) fn has_calls(&self) -> bool {
        self.verified.findings.has_calls
    }
}
