//! One compilation of a program, by a native back end or the portable one.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::Engine;
use crate::compiler::backend::{self, Assembler, Code, Extensions, Native};
use crate::compiler::codegen::{self, CodeMap, OsrEntry};
use crate::compiler::passes::Fate;
use crate::compiler::{LabelTracing, Plan, Snapshot, Target};
use crate::machine::{Machine, Spacing};
use crate::program::{OpIndex, Program};
use brainprism_os::sampling;

pub(crate) struct Compiled {
    pub plan: Plan,
    pub code: Box<dyn Code>,
    pub map: CodeMap,
    /// How many cells the line must keep in hand, beyond where the pointer was last checked.
    pub slack: u64,
    /// How the grid must be laid out, if the code is flat.
    pub spacing: Option<Spacing>,
    /// For each op that is an entry, the address of its code. Empty unless the program has calls.
    pub addresses: Vec<u64>,
    /// What became of each loop, if the plan asks.
    pub remarks: Vec<(OpIndex, Fate)>,
    /// The states that its shortcuts were learnt from.
    seeds: Vec<Snapshot>,
    /// How long compiling took.
    pub time: Duration,
    /// What the first run to be tuned from this code went on in.
    pub successor: OnceLock<Box<Compiled>>,
}

impl Compiled {
    /// Compiles to machine code, unless `engine` is the interpreter. Says why if it cannot.
    pub fn new(program: &Program, plan: Plan, engine: Engine) -> Result<Self, String> {
        let start = Instant::now();
        let optimised = crate::compiler::optimise(program, &plan);
        Self::generate(optimised, program, plan, None, engine, start)
    }

    /// Code for the ways that loops go after these snapshots, or for the present layout of a grid,
    /// if there is anything to be gained.
    pub fn tuned(
        &self,
        machine: &Machine,
        snapshots: Vec<Snapshot>,
        engine: Engine,
    ) -> Option<&Self> {
        if self.successor.get().is_none() {
            let (start, program, grid) = (Instant::now(), machine.program, machine.memory.grid());
            let (seeds, is_flat) = (self.seeds.clone(), grid.is_some());
            let plan = Plan { snapshots, seeds, is_flat, ..self.plan.clone() };
            let optimised = crate::compiler::optimise(program, &plan);
            let unit = &optimised.unit;
            let spacing = match grid {
                Some(grid) => {
                    Some(grid.spacing_for(unit.span.columns_out(), unit.span.rows_out())?)
                }
                None => optimised.has_learnt.then_some(None)?,
            };
            let tuned = Self::generate(optimised, program, plan, spacing, engine, start);
            // If another run has been quicker, its code will do as well.
            let _ = self.successor.set(tuned.ok()?.into());
        }
        self.successor.get().map(Box::as_ref)
    }

    fn generate(
        crate::compiler::Optimised { unit, remarks, seeds, .. }: crate::compiler::Optimised,
        program: &Program,
        plan: Plan,
        spacing: Option<Spacing>,
        engine: Engine,
        start: Instant,
    ) -> Result<Self, String> {
        let target = match engine {
            Engine::Interpreter => None,
            _ => Some(Target::HOST.ok_or_else(|| {
                format!("there is no back end for {} processors", std::env::consts::ARCH)
            })?),
        };
        // A strided loop is unchecked until it ends. It starts from cells that earlier code wrote
        // while it strayed, and strays as much again itself; five reaches cover that.
        let slack = 5 * unit.reach;

        let traces_labels = plan.explains && (target.is_none() || !sampling::READS_REGISTERS);
        let pitch = spacing.map_or(0, |it| it.pitch);
        let generate = |it: &mut dyn Assembler| match traces_labels {
            true => codegen::generate(unit, program, &plan, pitch, &mut LabelTracing(it)),
            false => codegen::generate(unit, program, &plan, pitch, it),
        };
        let (code, map): (Box<dyn Code>, _) = match target {
            Some(target) => {
                let (assembly, map) = backend::assemble(target, Extensions::Detected, generate);
                let refused =
                    |error| format!("no executable memory: {}", brainprism_os::describe(&error));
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
            for OsrEntry { site, .. } in &map.entries {
                addresses[site.at.op as usize] = code.address(site.label);
            }
        }
        let (time, successor) = (start.elapsed(), OnceLock::new());
        Ok(Self { plan, code, map, slack, spacing, addresses, remarks, seeds, time, successor })
    }

    /// This code, and then all that has been tuned from it, oldest first.
    pub fn generations(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |it| it.successor.get().map(Box::as_ref))
    }

    /// Whether the machine's memory is laid out as the code needs.
    pub fn suits(&self, machine: &Machine) -> bool {
        self.spacing.is_none_or(|spacing| machine.memory.grid().is_some_and(|it| it.has(spacing)))
    }

    pub fn entry(&self, op: OpIndex) -> Option<&OsrEntry> {
        let entries = &self.map.entries;
        entries.binary_search_by_key(&op, |entry| entry.site.at.op).ok().map(|at| &entries[at])
    }
}
