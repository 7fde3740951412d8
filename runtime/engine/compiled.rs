//! One compilation of a program, by a native back end or the portable one.

use super::footprints::Footprints;
use super::{Engine, Plan, Target};
use crate::backend::{self, Assembler, Code, Extensions, Native};
use crate::codegen::{self, CodeMap, Entry};
use crate::os::sampling;
use crate::passes::{self, Fate};
use crate::program::{OpIndex, Program};

pub(crate) struct Compiled {
    pub plan: Plan,
    pub code: Box<dyn Code>,
    pub map: CodeMap,
    /// How many cells the line must keep in hand, beyond where the pointer was last checked.
    pub slack: u64,
    /// For each op that is an entry, the address of its code. Empty unless the program has calls.
    pub addresses: Vec<u64>,
    /// What became of each loop, if the plan asks.
    pub remarks: Vec<(OpIndex, Fate)>,
}

impl Compiled {
    /// Compiles to machine code, unless `engine` is the interpreter. Says why if it cannot.
    pub fn new(program: &Program, plan: Plan, engine: Engine) -> Result<Self, String> {
        let target = match engine {
            Engine::Interpreter => None,
            _ => Some(Target::HOST.ok_or_else(|| {
                format!("there is no back end for {} processors", std::env::consts::ARCH)
            })?),
        };
        let (unit, remarks) = passes::optimise(program, &plan);
        // A walk is unchecked until it ends. It starts from cells that earlier code wrote while it
        // strayed, and strays as much again itself; five reaches cover that.
        let slack = 5 * unit.reach;
        let leaves_trail = plan.explains && (target.is_none() || !sampling::READS_REGISTERS);
        let generate = |it: &mut dyn Assembler| match leaves_trail {
            true => codegen::generate(unit, program, &plan, &mut Footprints(it)),
            false => codegen::generate(unit, program, &plan, it),
        };
        let (code, map): (Box<dyn Code>, _) = match target {
            Some(target) => {
                let (assembly, map) = backend::assemble(target, Extensions::Detected, generate);
                let refused =
                    |error| format!("no executable memory: {}", crate::os::describe(&error));
                (Box::new(Native::load(assembly).map_err(refused)?), map)
            }
            None => {
                let (bytecode, map) = backend::assemble_portable(generate);
                (Box::new(bytecode), map)
            }
        };
        let mut addresses = Vec::new();
        if program.has_calls() {
            addresses = vec![0; program.ops().len() + 1];
            for Entry { site, .. } in &map.entries {
                addresses[site.at.op as usize] = code.address(site.label);
            }
        }
        Ok(Self { plan, code, map, slack, addresses, remarks })
    }

    pub fn entry(&self, op: OpIndex) -> Option<&Entry> {
        let entries = &self.map.entries;
        entries.binary_search_by_key(&op, |entry| entry.site.at.op).ok().map(|at| &entries[at])
    }
}
