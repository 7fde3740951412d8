//! Finds the loops of long stride that are all [`Lanes`], which the host can take across a gap.
//!
//! With `>` and `<` for long moves, `[-[->+<]>]` is `[0] = 0, [s] = [0] + [s] - 1; shift s`. That is
//! one lane, which carries its value along and takes 1 from it.

use super::Optimiser;
use crate::compiler::Counting;
use crate::compiler::ir::{
    Base, Block, Compound, Edges, Graph, Offset, Statement, Strided, Variable,
};
use crate::machine::{Lane, Lanes};

/// Shorter records are seldom empty, and a loop over them would feel the check that it needs.
const SHORTEST_STRIDE: u32 = 1024;

pub fn describe(body: &mut [Statement], Optimiser { graph, program, plan, .. }: &mut Optimiser) {
    // Only the checks keep code out of a gap. They watch one pointer, and never the side of a wall.
    if (plan.edges, plan.counting, program.machine().pointers)
        == (Edges::Open, Counting::Nothing, 1)
    {
        describe_loops(body, graph);
    }
}

fn describe_loops(body: &mut [Statement], graph: &Graph) {
    for statement in body {
        match statement {
            Statement::If(compound) => describe_loops(&mut compound.body, graph),
            Statement::Loop(compound) => {
                compound.lanes = lanes(compound, graph).map(Box::new);
                describe_loops(&mut compound.body, graph);
            }
            _ => {}
        }
    }
}

fn lanes(compound: &Compound, graph: &Graph) -> Option<Lanes> {
    let strided = Strided::of(compound)?;
    let stride = strided.stride.as_columns().filter(|it| it.unsigned_abs() >= SHORTEST_STRIDE)?;
    let (iteration, tested) = (strided.block?, strided.tested?.columns() + stride);
    let only_stores = iteration.values().count() == iteration.stores.len();
    (only_stores && iteration.costs.is_empty()).then_some(())?;

    let all = iteration.stores.iter().map(|store| lane(store.0, iteration, stride, graph));
    let all: Vec<_> = all.collect::<Option<_>>()?;
    let is_left_behind =
        |lane: &Lane| all.iter().any(|it| it.leaves.is_some() && it.offset == lane.offset + stride);
    let mut written = Vec::from_iter(all.iter().copied().filter(|it| !is_left_behind(it)));
    let strides_ahead = |lane: &Lane, of: i32| {
        Offset::along(lane.offset - of).in_strides(strided.stride).map(|it| (it, *lane))
    };
    let is_alone =
        |lane: &Lane| written.iter().filter_map(|it| strides_ahead(it, lane.offset)).count() == 1;
    written.iter().all(is_alone).then_some(())?;

    let mut tested = match written.iter().find_map(|it| strides_ahead(it, tested)) {
        Some((0, lane)) => lane,
        Some((1.., _)) => return None,
        _ => Lane { offset: tested, keeps: true, constant: 0, leaves: None },
    };
    let focus = compound.head.offset.columns();
    written.iter_mut().chain([&mut tested]).for_each(|lane| lane.offset -= focus);
    let lag = usize::try_from(focus * stride.signum()).unwrap_or(0);
    Some(Lanes { stride, lag, written, tested })
}

/// What an iteration does to a cell, if that takes no other but the one a stride behind, which is
/// then set to a constant.
fn lane(cell: Variable, iteration: &Block, stride: i32, graph: &Graph) -> Option<Lane> {
    let Variable::Cell(offset) = cell else { return None };
    let (value, behind) = (iteration.get(cell), cell.shifted(Offset::along(-stride)));
    let terms = graph.terms(value);
    let [keeps, carries] = [cell, behind].map(|it| terms.contains(&(Base::Load(it), 1)));
    let leaves = if carries { Some(iteration.get(behind).as_constant()?) } else { None };
    let lane = Lane { offset: offset.columns(), keeps, constant: value.constant, leaves };
    (terms.len() == usize::from(keeps) + usize::from(carries)).then_some(lane)
}
