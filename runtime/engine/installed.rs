//! The code that one run is using, linked together.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::links::Links;
use super::{Compiled, Times};
use crate::machine::{Cause, Machine, Memory, Reach};
use crate::program::{OpIndex, RegionId};

/// All code that is in use suits the memory, which keeps the slack of each.
#[derive(Default)]
pub(super) struct Installed {
    regions: FxHashMap<RegionId, Arc<Compiled>>,
    /// Code for single loops, by the op at the head. Nothing links to it.
    loops: FxHashMap<OpIndex, Arc<Compiled>>,
    links: Option<Links>,
    /// All that may be running, by address. Optimised code goes on after it has been replaced,
    /// until it comes to an entry of the new.
    kept: BTreeMap<u64, Arc<Compiled>>,
    /// All that has been in use and explains itself, oldest first.
    pub explained: Vec<Arc<Compiled>>,
    /// The sizes and times of all that has been in use.
    pub compilations: Times,
    /// The longest of any.
    reach: Reach,
    /// The furthest cell from the pointer that any names.
    furthest: usize,
}

impl Installed {
    pub fn of_region(&self, id: RegionId) -> Option<&Arc<Compiled>> {
        self.regions.get(&id)
    }

    pub fn of_loop(&self, head: OpIndex) -> Option<&Arc<Compiled>> {
        self.loops.get(&head)
    }

    /// The code that holds an address, which must be one of code that has been in use.
    pub fn at(&self, address: u64) -> &Arc<Compiled> {
        self.kept.range(..=address).next_back().expect("only installed code is linked").1
    }

    /// Whether code may be run. If so, the memory keeps its slack.
    pub fn has(&self, code: &Compiled) -> bool {
        self.kept.contains_key(&code.code.extent().start)
    }

    /// The address of the table of links, if any code needs one.
    pub fn links(&self) -> u64 {
        self.links.as_ref().map_or(0, Links::address)
    }

    /// Has later jumps to an op of a region go straight to its code, if that has a label there.
    pub fn link(&mut self, id: RegionId, op: OpIndex) {
        if let Some((links, code)) = self.links.as_mut().zip(self.regions.get(&id))
            && let Some(label) = code.label(op)
        {
            links.bind(id, op, code.code.address(label));
        }
    }

    /// Puts code in use, in place of any for the same ops, unless the memory cannot be made to
    /// suit.
    ///
    /// The cells may move, and other code may cease to suit: call [`Self::retire_unsuitable`] next.
    pub fn install(&mut self, code: Arc<Compiled>, machine: &mut Machine) -> Result<(), Cause> {
        let memory = &mut machine.memory;
        if code.spacing.is_some_and(|spacing| !memory.adopt(spacing)) {
            return Ok(());
        }
        let (reach, furthest) = (self.reach.or(code.reach), code.map.furthest);
        memory.allow_for(reach, self.furthest.max(furthest))?;
        (self.reach, self.furthest) = (reach, self.furthest.max(furthest));
        if code.map.uses_links && self.links.is_none() {
            self.links = Some(Links::new(machine.program.op_count())?);
        }
        if code.suits(memory) {
            self.put_in_use(code);
        }
        Ok(())
    }

    fn put_in_use(&mut self, code: Arc<Compiled>) {
        if self.kept.insert(code.code.extent().start, code.clone()).is_none() {
            self.explained.extend(code.task.plan.explains.then(|| code.clone()));
            self.compilations.add_compilation(code.tier(), code.compilation());
        }
        let Some(id) = code.task.id else {
            self.loops.insert(code.task.region.ops.start + 1, code);
            return;
        };
        let old = self.regions.insert(id, code.clone());
        self.links.iter_mut().for_each(|links| links.unbind(id));
        if let Some(old) = old.filter(|old| old.is_baseline && !Arc::ptr_eq(old, &code)) {
            self.kept.remove(&old.code.extent().start);
        }
    }

    pub fn retire_loops(&mut self) {
        self.loops.clear();
    }

    /// Takes out of use the code that the memory no longer suits, and gives it.
    pub fn retire_unsuitable(&mut self, memory: &Memory) -> Vec<Arc<Compiled>> {
        self.loops.retain(|_, code| code.suits(memory));
        let retired =
            Vec::from_iter(self.regions.extract_if(|_, code| !code.suits(memory)).map(|it| it.1));
        if let Some(links) = &mut self.links {
            retired.iter().filter_map(|code| code.task.id).for_each(|id| links.unbind(id));
        }
        retired
    }
}
