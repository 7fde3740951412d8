//! Runs one turn of a loop on symbols: once for each way that its branches can go, or along one of them.
//!
//! On one path the pointer's place is always known, even where branches move it and join again. So a
//! path is one block, and the conditions under which it is taken.

use super::witness::Witness;
use crate::compiler::ir::{
    Block, Extent, Graph, Region, Statement, Substitution, Turn, Value, Variable,
};

/// How much weight is put through all the attempts at one turn, which keeps the pass linear.
const EFFORT: u32 = 1200;
/// The same for the one attempt that a witness takes, which only hot loops have.
const WITNESSED_EFFORT: u32 = 8 * EFFORT;
/// How often an inner loop is followed round, while it is known to go on.
const MOST_TURNS: usize = 4;

#[derive(Clone)]
pub(super) struct Path {
    pub block: Block,
    pub conditions: Vec<Condition>,
}

/// That a value, read before the path, is other than zero; or, unless `holds`, that it is zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Condition {
    pub value: Value,
    pub holds: bool,
}

impl Condition {
    pub fn new(value: Value, holds: bool, graph: &Graph) -> Self {
        let (value, sense) = graph.truth(value);
        Self { value, holds: holds == sense }
    }

    /// A variable whose value it gives, and that value.
    fn solved(self, graph: &Graph) -> Option<(Variable, Value)> {
        graph.solve(self.value).filter(|_| !self.holds)
    }

    pub fn is_certain(self) -> Option<bool> {
        self.value.as_constant().map(|number| (number != 0) == self.holds)
    }
}

/// The ways to go on from `before` by one turn of `region` that leave the pointer where it was, and
/// the loop about to go round again. Given a witness, only the way that it goes is tried.
pub(super) fn turns(
    region: &Region,
    before: &Block,
    witness: Option<Witness>,
    graph: &mut Graph,
) -> Vec<Path> {
    let (mut paths, mut choices, mut effort) = (Vec::new(), Vec::new(), 0);
    let guide = witness.map_or(Guide::Choices, Guide::Witness);
    while effort < EFFORT {
        let path = Path { block: before.clone(), conditions: Vec::new() };
        let mut walker = Walker { choices, effort: effort + 8, ..Walker::new(path, guide) };
        let returns = walker.body(&region.body, graph).is_some() && walker.shift == 0;
        if returns && walker.require(region.test, true, graph).is_some() {
            paths.push(walker.path);
        }
        (choices, effort) = (walker.choices, walker.effort);
        let Some(last_open) = choices.iter().rposition(|&choice| choice) else { break };
        choices.truncate(last_open);
        choices.push(false);
    }
    paths
}

/// The turn of `region` whose tests go as `route` says, and the conditions under which they do.
pub(super) fn follow(
    region: &Region,
    route: &[bool],
    graph: &mut Graph,
) -> Option<(Vec<Condition>, Turn)> {
    let conditions = vec![Condition::new(region.test, true, graph)];
    let mut walker =
        Walker::new(Path { block: Block::new(region.head), conditions }, Guide::Route(route));
    walker.body(&region.body, graph)?;
    let goes_on = Condition::new(graph.substitute(region.test, &mut walker), true, graph);
    let test = walker.is_known(goes_on).map_or(region.test, |it| graph.constant(it.into()));
    let Walker { path: Path { mut block, mut conditions }, shift, marks, .. } = walker;
    // The loop has made the first test itself.
    conditions.remove(0);
    for (variable, root) in conditions.iter().filter_map(|it| it.solved(graph)) {
        block.drop_stores(|stored, value| (stored, value) == (variable, root), graph);
    }
    let marks = [false, true].into_iter().zip(marks);
    let marks =
        marks.filter_map(|(rightwards, it)| Some(Statement::Mark { offset: it?, rightwards }));
    let is_light = conditions.iter().all(|it| graph.weight(it.value) <= Block::MOST_WEIGHT);
    is_light.then(|| (conditions, Turn { block, marks: marks.collect(), shift, test }))
}

/// What settles the tests that the path so far leaves open.
#[derive(Clone, Copy)]
enum Guide<'a> {
    Choices,
    /// How the remaining tests go. Choices between values are left open.
    Route(&'a [bool]),
    Witness(Witness<'a>),
}

struct Walker<'a> {
    path: Path,
    shift: i32,
    /// The offset of the last mark going left, and of the last going right.
    marks: [Option<i32>; 2],
    guide: Guide<'a>,
    /// Which way to go at each open branch: those of the last attempt, and then `true`.
    choices: Vec<bool>,
    made: usize,
    effort: u32,
}

impl<'a> Walker<'a> {
    fn new(path: Path, guide: Guide<'a>) -> Self {
        Self { path, shift: 0, marks: [None; 2], guide, choices: Vec::new(), made: 0, effort: 0 }
    }

    fn body(&mut self, body: &[Statement], graph: &mut Graph) -> Option<()> {
        body.iter().try_for_each(|statement| match statement {
            Statement::Block(block) => self.block(block, graph),
            Statement::Shift(distance) => self.shift(*distance),
            Statement::If(region) => match self.branch(region.test, graph)? {
                true => self.body(&region.body, graph),
                false => Some(()),
            },
            &Statement::Mark { offset, rightwards } => {
                self.marks[usize::from(rightwards)] = Some(self.shift + offset);
                Some(())
            }
            Statement::Loop(region) => {
                self.repeat(region.test, graph, |this, graph| this.body(&region.body, graph))
            }
            Statement::Scan(scan) => {
                self.repeat(Variable::Cell(scan.offset).into(), graph, |this, graph| {
                    this.block(&scan.turn, graph)?;
                    this.shift(scan.stride)
                })
            }
            _ => None,
        })
    }

    fn block(&mut self, block: &Block, graph: &mut Graph) -> Option<()> {
        self.effort += block.weight() + 1;
        let next = block.substitute(self.shift, self, graph);
        self.path.block.extend(next, graph);
        self.path.block.is_within_limits(graph).then_some(())
    }

    fn shift(&mut self, distance: i32) -> Option<()> {
        self.shift += distance;
        let extent = Extent::at(self.shift);
        (extent.columns_out() < 1 << 16 && extent.rows_out() < 16).then_some(())
    }

    /// Follows an inner loop, which is taken to end as soon as it may, unless a guide says.
    fn repeat(
        &mut self,
        test: Value,
        graph: &mut Graph,
        mut turn: impl FnMut(&mut Self, &mut Graph) -> Option<()>,
    ) -> Option<()> {
        let is_guided = !matches!(self.guide, Guide::Choices);
        while is_guided && self.branch(test, graph)? {
            self.effort += 1;
            turn(self, graph).filter(|()| self.effort < WITNESSED_EFFORT)?;
        }
        if is_guided || !self.branch(test, graph)? {
            return Some(());
        }
        for _ in 0..MOST_TURNS {
            turn(self, graph)?;
            if self.require(test, false, graph).is_some() {
                return Some(());
            }
        }
        None
    }

    fn branch(&mut self, test: Value, graph: &mut Graph) -> Option<bool> {
        if let Guide::Route(route) = &mut self.guide {
            let holds = *route.split_off_first()?;
            return self.require(test, holds, graph).map(|()| holds);
        }
        let value = graph.substitute(test, self);
        self.decide(value, graph)
    }

    /// Takes `test` to be as `holds` says, unless it is known not to be.
    fn require(&mut self, test: Value, holds: bool, graph: &mut Graph) -> Option<()> {
        let condition = Condition::new(graph.substitute(test, self), holds, graph);
        match self.is_known(condition) {
            Some(is_met) => is_met.then_some(()),
            None => {
                self.assume(condition, graph);
                Some(())
            }
        }
    }

    fn is_known(&self, condition: Condition) -> Option<bool> {
        let earlier = self.path.conditions.iter().find(|it| it.value == condition.value);
        condition.is_certain().or(earlier.map(|earlier| earlier.holds == condition.holds))
    }

    fn assume(&mut self, condition: Condition, graph: &mut Graph) {
        self.path.conditions.push(condition);
        let Some((variable, root)) = condition.solved(graph) else { return };
        let block = &mut self.path.block;
        self.effort += block.weight() / 2;
        let after = graph.replace(block.get(variable), variable, root);
        *block = block.substitute(
            0,
            &mut |it: Variable| if it == variable { root } else { it.into() },
            graph,
        );
        block.set(variable, after, graph);
    }
}

impl Substitution for Walker<'_> {
    fn variable(&mut self, variable: Variable) -> Value {
        self.path.block.get(variable.shifted(self.shift))
    }

    fn decide(&mut self, value: Value, graph: &mut Graph) -> Option<bool> {
        if let Some(holds) = self.is_known(Condition::new(value, true, graph)) {
            return Some(holds);
        }
        let holds = match self.guide {
            Guide::Route(_) => return None,
            Guide::Witness(witness) => witness.evaluate(value, graph)? != 0,
            Guide::Choices => {
                if self.made == self.choices.len() {
                    self.choices.push(true);
                }
                self.made += 1;
                self.choices[self.made - 1]
            }
        };
        self.assume(Condition::new(value, holds, graph), graph);
        Some(holds)
    }
}
