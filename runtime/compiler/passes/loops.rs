//! The passes that try each loop, innermost first, whenever it is built or rebuilt.

use super::{Fate, Obstacle, Optimiser, closed_form, if_conversion, scan};
use crate::compiler::ir::{Compound, Effects, Graph, Statement};
use crate::compiler::lower::Builder;
use crate::compiler::{Level, Pass};

impl Builder for Optimiser<'_> {
    fn graph(&mut self) -> &mut Graph {
        &mut self.graph
    }

    fn add_loop(&mut self, mut compound: Compound, body: &mut Vec<Statement>) {
        let plan = self.plan;
        let is_lone = plan.lone_loop == Some(compound.head.op);
        let runs = |pass| plan.passes.has(pass) && !is_lone;
        if runs(Pass::ClosedForm) && closed_form::replace(&compound, body, self) {
            return;
        }
        compound.effects = Effects::of(&compound.body, &self.graph);
        if runs(Pass::Scan)
            && let Some(scan) = scan::recognise(&compound, self.plan.edges)
        {
            body.push(Statement::Scan(scan.into()));
        } else if runs(Pass::IfConversion) && if_conversion::runs_at_most_once(&compound) {
            if_conversion::add_if(compound, body, self);
        } else {
            if self.plan.level == Level::O0 {
                self.remark(&compound, Fate::Loop(Obstacle::NotOptimised));
            }
            body.push(Statement::Loop(compound.into()));
        }
    }
}
