//! The optimiser. [`optimise`] lists the passes over a whole program, and [`Optimiser::add_loop`]
//! those that try each loop, innermost first, whenever it is built or rebuilt.

mod bounds;
mod hot;
mod known;
mod paths;
mod recurrence;
mod rehearsal;
mod relay;
mod remarks;
mod scan;
mod select;
mod skip;
mod summarise;
mod trails;
mod walls;
mod witness;

pub use remarks::{Fate, Obstacle};

use crate::abi::Shape;
use crate::compiler::Level;
use crate::compiler::Plan;
use crate::compiler::ir::{
    self, Block, Effects, Extent, Graph, Hazard, Region, Statement, Unit, Value, Write,
};
use crate::program::{OpIndex, Program};

/// Lowers and optimises a program. The remarks say what became of each loop, if the plan asks.
pub(crate) fn optimise(program: &Program, plan: &Plan) -> (Unit, Vec<(OpIndex, Fate)>) {
    let shape = program.machine().shape;
    let (graph, remarks) = (Graph::new(plan.width), plan.explains.then(Default::default));
    let mut optimiser =
        Optimiser { graph, shape, level: plan.level, may_diverge: shape != Shape::LINE, remarks };

    let (start, mut body) = crate::compiler::lower::lower(program, plan, &mut optimiser);
    // A snapshot has only the cells of one line.
    let (learns, mut witnesses) = (!plan.snapshots.is_empty() && !plan.is_flat, Vec::new());
    if plan.level == Level::O2 {
        body = known::propagate(body, &mut optimiser);
        let has_shortcuts = skip::add_shortcuts(&mut body, &mut optimiser);
        if learns {
            witnesses = witness::add_shortcuts(&mut body, plan, &mut optimiser);
        }
        if has_shortcuts || !witnesses.is_empty() {
            optimiser.may_diverge = true;
            body = known::propagate(body, &mut optimiser);
        }
        // A trail is followed by comparing addresses, which says nothing across rows.
        if !plan.is_flat {
            trails::follow(&mut body);
        }
    }
    let has_paths = learns && hot::add_paths(&mut body, &plan.snapshots, &mut optimiser.graph);
    if shape != Shape::LINE {
        walls::find_what_is_inside(&mut body);
    }
    if plan.level == Level::O2 {
        relay::add_relays(&mut body, &mut optimiser.graph);
    }
    let (reach, span) = bounds::place_checks(&mut body, shape);

    let remarks = optimiser.remarks.map(|remarks| remarks.complete(program, &body));
    (
        Unit { graph: optimiser.graph, shape, start, body, reach, span, has_paths, witnesses },
        remarks.unwrap_or_default(),
    )
}

/// What the passes share.
pub(crate) struct Optimiser {
    pub graph: Graph,
    shape: Shape,
    level: Level,
    /// Whether the interpreter can reach the head of a loop in a state that the IR never would: by
    /// meeting a wall, or by not taking a shortcut. Entries must then check the facts that they use.
    may_diverge: bool,
    remarks: Option<remarks::Remarks>,
}

impl Optimiser {
    /// Appends a loop to `body`, in the best form that can be found for it.
    pub fn add_loop(&mut self, mut region: Region, body: &mut Vec<Statement>) {
        if self.level == Level::O0 {
            self.remark(&region, Fate::Loop(Obstacle::NotOptimised));
        } else if let Some(scan) = scan::recognise(&region, self.shape) {
            return body.push(Statement::Scan(scan.into()));
        } else if summarise::replace(&region, body, self) {
            return;
        }
        region.effects = Effects::of(&region.body, &self.graph);
        let tested = region.test.as_variable().zip(region.effects.shift);
        let last_write = tested.and_then(|(it, shift)| region.effects.write_to(it.shifted(shift)));
        if self.level == Level::O2 && last_write == Some(Write::Sets(0)) {
            self.add_if(region, body);
        } else {
            body.push(Statement::Loop(region.into()));
        }
    }

    /// Appends a region that runs at most once to `body`.
    fn add_if(&mut self, mut region: Region, body: &mut Vec<Statement>) {
        if let Some(block) = select::flatten(&region, self) {
            self.remark_once(&region, Fate::Select);
            return ir::append(body, Statement::Block(block), &mut self.graph);
        }
        self.remark_once(&region, Fate::Branch);
        region.effects = Effects::of(&region.body, &self.graph);
        body.push(Statement::If(region.into()));
    }

    /// Notes that `block` visits `extent` unless `when` is zero. Only at an edge can it matter whether.
    fn may_visit(&self, block: &mut Block, when: Value, extent: Extent) {
        let when = if self.shape == Shape::LINE { Value::ONE } else { when };
        block.risk(Hazard { when, visits: Some(extent) }, &self.graph);
    }
}
