//! One compilation of a program, by a native back end or the portable one.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::footprints::Footprints;
use super::{Engine, Plan, Snapshot, Target};
use crate::backend::{self, Assembler, Code, Extensions, Native};
use crate::codegen::{self, CodeMap, Entry};
use crate::ir::Unit;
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
    /// How long compiling took.
    pub time: Duration,
    /// What the first run to be tuned from this code went on in.
    pub successor: OnceLock<Box<Compiled>>,
}

impl Compiled {
    /// Compiles to machine code, unless `engine` is the interpreter. Says why if it cannot.
    pub fn new(program: &Program, plan: Plan, engine: Engine) -> Result<Self, String> {
        let start = Instant::now();
        let optimised = passes::optimise(program, &plan);
        Self::generate(optimised, program, plan, engine, start)
    }

    /// Code for the ways that loops go after these snapshots, if there is anything to be gained.
    pub fn tuned(
        &self,
        program: &Program,
        snapshots: Vec<Snapshot>,
        engine: Engine,
    ) -> Option<&Self> {
        if self.successor.get().is_none() {
            let (start, plan) = (Instant::now(), Plan { snapshots, ..self.plan.clone() });
            let optimised = Some(passes::optimise(program, &plan)).filter(|it| it.0.has_paths)?;
            let tuned = Self::generate(optimised, program, plan, engine, start).ok()?;
            self.successor.get_or_init(|| tuned.into());
        }
        self.successor.get().map(Box::as_ref)
    }

    fn generate(
        (unit, remarks): (Unit, Vec<(OpIndex, Fate)>),
        program: &Program,
        plan: Plan,
        engine: Engine,
        start: Instant,
    ) -> Result<Self, String> {
        let target = match engine {
            Engine::Interpreter => None,
            _ => Some(Target::HOST.ok_or_else(|| {
                format!("there is no back end for {} processors", std::env::consts::ARCH)
            })?),
        };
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
        let (time, successor) = (start.elapsed(), OnceLock::new());
        Ok(Self { plan, code, map, slack, addresses, remarks, time, successor })
    }

    pub fn entry(&self, op: OpIndex) -> Option<&Entry> {
        let entries = &self.map.entries;
        entries.binary_search_by_key(&op, |entry| entry.site.at.op).ok().map(|at| &entries[at])
    }
}
