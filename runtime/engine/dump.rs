//! The later stages as text, for `inspect`.

use super::{CompileError, Executable, Settings};
use crate::abi::Place;
use crate::compiler::ir;
use crate::program::Program;

impl Program {
    /// The optimised program as text. `locate` says how a place is written.
    pub fn dump_ir(
        &self,
        settings: &Settings,
        locate: &dyn Fn(Place) -> String,
    ) -> Result<String, CompileError> {
        let unit = crate::compiler::optimise(self, &self.plan(settings)?).unit;
        Ok(ir::display(&unit, self, locate))
    }

    /// The machine code for `target` as text. `locate` says how a place is written.
    #[cfg(feature = "disassemblers")]
    pub fn dump_assembly(
        &self,
        settings: &Settings,
        target: crate::compiler::Target,
        locate: &dyn Fn(Place) -> String,
    ) -> Result<String, CompileError> {
        use std::fmt::Write;

        use crate::compiler::backend::{self, Extensions};
        use crate::compiler::{Plan, codegen};

        let plan = Plan { explains: true, ..self.plan(settings)? };
        let unit = crate::compiler::optimise(self, &plan).unit;
        let (assembly, map) = backend::assemble(target, Extensions::Detected, |assembler| {
            codegen::generate(unit, self, &plan, 0, assembler)
        });
        let mut text = String::from("; the way in and the way out\n");
        let marks = map.marks.iter().map(|&(label, op)| (assembly.labels[label.0 as usize], op));
        let mut marks = marks.peekable();
        for (offset, instruction) in backend::disassemble(target, &assembly.bytes) {
            let reached = std::iter::from_fn(|| marks.next_if(|mark| mark.0 as usize <= offset));
            let _ = match reached.last().map(|(_, op)| op.map(|op| self.ops().get(op as usize))) {
                Some(Some(Some(op))) => writeln!(text, "; {}", locate(op.place())),
                Some(Some(None)) => writeln!(text, "; the end"),
                Some(None) => writeln!(text, "; rare paths, exits and scans"),
                None => Ok(()),
            };
            let _ = writeln!(text, "{offset:>#8x}  {instruction}");
        }
        Ok(text)
    }
}

impl Executable {
    /// As [`Program::dump_ir`], with what runs without a step limit have [tuned](super::Tuning).
    pub fn dump_ir(&self, locate: &dyn Fn(Place) -> String) -> String {
        let plan = self.generations().last().map_or(&self.plan, |newest| &newest.plan);
        ir::display(&crate::compiler::optimise(&self.program, plan).unit, &self.program, locate)
    }
}
