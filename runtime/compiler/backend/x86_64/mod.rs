//! The x86-64 back end.

// `dynasm!` converts each register number, whatever its type already is.
#![allow(clippy::useless_conversion)]

/// `dynasm!` for this architecture, whatever the host's.
macro_rules! x64 {
    ($this:ident $($code:tt)*) => { dynasm::dynasm!($this.code ; .arch x64 $($code)*) };
}

mod arithmetic;
mod control;
#[cfg(any(test, feature = "disassemblers"))]
mod disassemble;
mod memory;
mod registers;
mod scan;

#[cfg(any(test, feature = "disassemblers"))]
pub(super) use disassemble::disassemble;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, VecAssembler};

use super::{Address, Assembler, Assembly, Extensions, Instruction, Size};

struct X86_64 {
    code: VecAssembler<X64Relocation>,
    /// Each label, and its offset once it is bound.
    labels: Vec<(DynamicLabel, u32)>,
    exit: DynamicLabel,
    /// The scan routines that have been called, by cell size and stride.
    scans: Vec<(Size, i32, DynamicLabel)>,
    has_avx2: bool,
    /// The memory that the zero flag describes, having just been updated.
    flagged: Option<(Size, Address)>,
}

pub(super) fn assemble<T>(
    extensions: Extensions,
    generate: impl FnOnce(&mut dyn Assembler) -> T,
) -> (Assembly, T) {
    let mut code = VecAssembler::new(0);
    let exit = code.new_dynamic_label();
    let has_avx2 = extensions == Extensions::Detected && detect_avx2();
    let mut this =
        X86_64 { code, labels: Vec::new(), exit, scans: Vec::new(), has_avx2, flagged: None };
    this.entry_and_exit();
    let result = generate(&mut this);
    this.scan_routines();
    let labels = this.labels.iter().map(|&(_, offset)| offset).collect();
    let bytes = this.code.finalize().expect("every label is bound, and within 2 GiB");
    (Assembly { bytes, labels }, result)
}

fn detect_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    true
}

impl Assembler for X86_64 {
    fn registers(&self) -> u8 {
        registers::NUMBERS.len() as u8
    }

    fn is_native(&self) -> bool {
        true
    }

    fn probes_before_scan(&self, stride: u32) -> Option<u8> {
        (stride <= 8).then_some(8)
    }

    fn emit(&mut self, instruction: Instruction) {
        let flagged = self.flagged.take();
        match instruction {
            Instruction::Bind(label) => self.bind(label),
            Instruction::Align => self.align(),
            Instruction::Move { size, to, from } => self.load(size, registers::number(to), from),
            Instruction::Store { size, to, from } => self.store(size, to, from),
            Instruction::Update { size, subtract, to, by } => self.update(size, subtract, to, by),
            Instruction::Compute { size, operator, to, left, right } => {
                self.compute(size, operator, to, left, right);
            }
            Instruction::MultiplyAdd { to, base, value, factor } => {
                self.multiply_add(to, base, value, factor);
            }
            Instruction::Flag { to, test } => self.flag(to, test),
            Instruction::Select { to, test, then, otherwise } => {
                self.select(to, test, then, otherwise);
            }
            Instruction::Branch { test, to } => self.branch(test, to, flagged),
            Instruction::Spend { amount, to } => self.spend(amount, to),
            Instruction::Jump(label) => self.jump(label),
            Instruction::JumpTo(register) => self.jump_to(register),
            Instruction::Exit(number) => self.exit(number),
            Instruction::Scan { size, offset, stride } => self.scan(size, offset, stride),
            Instruction::Sweep(sweep) => self.sweep(sweep),
            Instruction::Seek(seek) => self.seek(seek),
        }
    }
}
