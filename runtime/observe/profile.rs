//! Where a run spent its steps or its time, summed up by loop.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::Scopes;
use super::{Accounts, Command, Form};
use crate::abi::{Code, Op, Place};
use crate::program::{OpIndex, Program};

/// The most frames of a stack. Of a deeper one the innermost are kept.
const MOST_FRAMES: usize = 200;

/// What a profile's weights are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Samples, taken at even times.
    Sample,
    /// The source program's steps.
    Exact,
}

/// What a run was busy with.
#[derive(Debug)]
pub struct Profile {
    /// What the weights are.
    pub mode: Mode,
    /// How long the run took.
    pub time: Duration,
    /// What that time was spent on.
    pub accounts: Accounts,
    /// The weight of the whole run.
    pub weight: u64,
    /// The loops that were reached or sampled, by falling [`Loop::own`].
    pub loops: Vec<Loop>,
    /// Likewise the functions.
    pub functions: Vec<Function>,
    pub(super) program: Program,
    scopes: Scopes,
    costs: Vec<Cost>,
    /// The weight of each op, as far as that can be told.
    heat: Vec<f64>,
}

/// One loop of the source.
#[derive(Clone, Debug)]
pub struct Loop {
    /// The opening bracket.
    pub open: Place,
    /// The closing bracket.
    pub close: Place,
    /// The weight of its commands, less those of the loops and functions in it.
    pub own: u64,
    /// The weight of all that runs inside it. An exact profile, which knows counts but not who
    /// called whom, leaves out every function that was ever called.
    pub total: u64,
    /// The form that took most of its own time. If it has none, or the profile is exact, what a plain
    /// run compiles it as.
    pub form: Form,
    /// In a sampled profile, each form that took any of its own time, with its weight; most first.
    pub forms: Vec<(Form, u64)>,
    /// Its counts, in an exact profile.
    pub counts: Option<Counts>,
    pub(super) ops: RangeInclusive<OpIndex>,
}

/// One function of the source.
#[derive(Clone, Debug)]
pub struct Function {
    /// The command that defines it.
    pub head: Place,
    /// The name of that command.
    pub name: String,
    /// As [`Loop::own`].
    pub own: u64,
    /// As [`Loop::total`].
    pub total: u64,
    op: OpIndex,
}

/// How often a loop ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    /// How often its opening bracket was executed.
    pub entries: u64,
    /// How often its body began.
    pub iterations: u64,
}

/// A run of one command and its weight: in an exact profile, the steps that it took.
#[derive(Clone, Copy, Debug)]
pub struct Heat<'a> {
    /// The first command.
    pub command: Command<'a>,
    /// How many there are.
    pub count: u16,
    /// The weight of each. Runs of commands that were compiled as one share theirs evenly.
    pub weight: f64,
}

impl Heat<'_> {
    /// The place of each command.
    pub fn places(self) -> impl Iterator<Item = Place> {
        (0..self.count).map(move |before| self.command.place.advanced(before.into()))
    }
}

/// What has the weight of a command as its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// One of [`Profile::loops`], by its index.
    Loop(usize),
    /// One of [`Profile::functions`], likewise.
    Function(usize),
    /// The program, outside all of those.
    Top,
}

/// One level of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame<'a> {
    /// A loop, by its opening bracket.
    Loop(Command<'a>),
    /// A function: in a profile by the command that defines it, and in a backtrace by the one that called it.
    Function(Command<'a>),
}

impl<'a> Frame<'a> {
    pub(super) fn of(program: &'a Program, scope: OpIndex) -> Self {
        let op = &program.placed(scope);
        let command = Command::of(program, op, 0);
        if op.code == Code::LOOP { Self::Loop(command) } else { Self::Function(command) }
    }
}

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub site: OpIndex,
    pub function: OpIndex,
}

/// Some weight, and where it fell.
#[derive(Debug)]
pub(super) struct Cost {
    pub weight: u64,
    /// The op, and the scope whose own weight this is; nothing if the op is not known.
    pub at: Option<(OpIndex, Option<OpIndex>)>,
    /// The calls that led there, newest first.
    pub calls: Box<[Call]>,
}

/// What a run was found to do, before it is summed up.
pub(super) struct Findings {
    pub mode: Mode,
    pub time: Duration,
    pub accounts: Accounts,
    pub scopes: Scopes,
    pub costs: Vec<Cost>,
    pub heat: Vec<f64>,
}

/// A loop that a profile may list.
pub(super) struct Candidate {
    pub open: OpIndex,
    pub total: u64,
    /// The scope that it is in.
    pub around: Option<OpIndex>,
}

/// What a profile says of a loop, besides its weights.
pub(super) struct Description {
    pub form: Form,
    pub forms: Vec<(Form, u64)>,
    pub counts: Option<Counts>,
}

impl Profile {
    /// Sums up, for the loops that `describe` has something to say of.
    pub(super) fn new(
        program: &Program,
        Findings { mode, time, accounts, scopes, costs, heat }: Findings,
        mut describe: impl FnMut(Candidate) -> Option<Description>,
    ) -> Self {
        let (owns, totals) = (own_weights(&costs), totals(&scopes, &costs));
        let (mut loops, mut functions) = (Vec::new(), Vec::new());
        for (open, op) in (0..)
            .zip(program.each_op())
            .filter(|it| matches!(it.1.code, Code::LOOP | Code::FUNCTION))
        {
            let own = owns.get(&open).copied().unwrap_or(0);
            let total = totals.get(&open).map_or(own, |&total| total.max(own));
            if op.code == Code::FUNCTION {
                let (head, name) = (op.place(), program.command(&op));
                functions.extend((total > 0).then(|| Function {
                    head,
                    name: name.into(),
                    own,
                    total,
                    op: open,
                }));
            } else if scopes.opens(open)
                && let Some(Description { form, forms, counts }) =
                    describe(Candidate { open, total, around: scopes.around(open) })
            {
                let extent = scopes.extent(open);
                let (open, close) = (op.place(), program.placed(*extent.end()).place());
                loops.push(Loop { open, close, own, total, form, forms, counts, ops: extent });
            }
        }
        loops.sort_by_key(|it| std::cmp::Reverse((it.own, it.total)));
        functions.sort_by_key(|it| std::cmp::Reverse((it.own, it.total)));
        let (weight, program) = (costs.iter().map(|cost| cost.weight).sum(), program.clone());
        Self { mode, time, accounts, weight, loops, functions, program, scopes, costs, heat }
    }

    /// A weight as a share of the whole, from 0 to 1.
    pub fn share(&self, weight: u64) -> f64 {
        weight as f64 / self.weight.max(1) as f64
    }

    /// How far the true share of a weight may be from [`Profile::share`], 19 times in 20. This is the
    /// longer arm of Wilson's interval, and zero in an exact profile.
    pub fn margin(&self, weight: u64) -> f64 {
        const DEVIATIONS: f64 = 1.96;
        let (share, count, square) = (self.share(weight), self.weight as f64, DEVIATIONS.powi(2));
        let spread = DEVIATIONS * (count * share * (1.0 - share) + square / 4.0).sqrt();
        let bias = square * (0.5 - share).abs();
        if self.mode == Mode::Exact { 0.0 } else { (spread + bias) / (count + square) }
    }

    /// The runs of commands in a loop, with its brackets.
    pub fn commands(&self, of: &Loop) -> impl Iterator<Item = Heat<'_>> {
        let ops = of.ops.clone().zip(self.program.packed().unpack(*of.ops.start()));
        ops.filter_map(|(index, op)| self.heat_of(index, &op))
    }

    /// Every run of commands, in the order of the ops.
    pub fn heat(&self) -> impl Iterator<Item = Heat<'_>> {
        (0..).zip(self.program.each_op()).filter_map(|(index, op)| self.heat_of(index, &op))
    }

    fn heat_of(&self, index: OpIndex, op: &Op) -> Option<Heat<'_>> {
        let weight = self.heat[index as usize] / f64::from(op.repeat);
        (op.steps > 0).then(|| Heat {
            command: Command::of(&self.program, op, 0),
            count: op.repeat,
            weight,
        })
    }

    /// Every run of commands, as its first place and its count, with the owner of its weight if that
    /// has any. A loop that became straight code, and has none, is part of the scope around it.
    pub fn owners(&self) -> impl Iterator<Item = (Place, u16, Option<Owner>)> {
        let functions = self.functions.iter().enumerate().filter(|it| it.1.total > 0);
        let mut known =
            FxHashMap::from_iter(functions.map(|(at, it)| (it.op, Owner::Function(at))));
        let mut loops = Vec::from_iter(self.loops.iter().enumerate());
        loops.sort_unstable_by_key(|it| it.1.ops.start());
        for (at, it) in loops {
            let around = || known.get(&self.scopes.around(*it.ops.start())?).copied();
            let owner = if it.total > 0 { Some(Owner::Loop(at)) } else { around() };
            known.extend(owner.map(|owner| (*it.ops.start(), owner)));
        }
        let commands = (0..).zip(self.program.each_op()).filter(|it| it.1.steps > 0);
        commands.map(move |(index, op)| {
            let has_run = self.heat[index as usize] > 0.0;
            let owner = match self.scopes.innermost(index) {
                _ if self.mode == Mode::Exact && !has_run => None,
                Some(scope) => known.get(&scope).copied(),
                None => has_run.then_some(Owner::Top),
            };
            (op.place(), op.repeat, owner)
        })
    }

    /// Each stack that has any weight, outermost frame first. The weights add up to the whole.
    pub fn stacks(&self) -> impl Iterator<Item = (Vec<Frame<'_>>, u64)> {
        let mut stacks = BTreeMap::<_, u64>::new();
        self.costs.iter().for_each(|it| *stacks.entry(self.stack(it)).or_default() += it.weight);
        let frame = |scope| Frame::of(&self.program, scope);
        stacks.into_iter().map(move |(it, weight)| (it.into_iter().map(frame).collect(), weight))
    }

    /// A cost's scopes, outermost first. Recursion is shown once, however deep it went.
    fn stack(&self, cost: &Cost) -> Vec<OpIndex> {
        let mut calls = Vec::new();
        for &call in &cost.calls {
            match calls.iter().position(|&newer| newer == call) {
                Some(newer) => calls.truncate(newer + 1),
                None => calls.push(call),
            }
        }
        let mut stack = Vec::from_iter(cost.scopes(&calls, &self.scopes).take(MOST_FRAMES));
        stack.reverse();
        stack
    }
}

impl Cost {
    /// The scopes that it fell in by way of `calls`, innermost first.
    fn scopes(&self, calls: &[Call], scopes: &Scopes) -> impl Iterator<Item = OpIndex> {
        let sites = calls.iter().map(|call| (call.site, scopes.around(call.site)));
        // A function that was called is below its caller, and not below what it is written in.
        let firsts = calls.iter().map(|call| call.function).chain([0]);
        let levels = self.at.into_iter().chain(sites.filter(|_| self.at.is_some())).zip(firsts);
        levels.flat_map(|((op, scope), first)| {
            scopes.outwards(scope, op).take_while(move |&scope| scope >= first)
        })
    }
}

/// The own weight of each scope that has any, by its opening op.
fn own_weights(costs: &[Cost]) -> FxHashMap<OpIndex, u64> {
    let mut own = FxHashMap::default();
    for cost in costs {
        if let Some((_, Some(scope))) = cost.at {
            *own.entry(scope).or_default() += cost.weight;
        }
    }
    own
}

/// Likewise the total weight.
fn totals(scopes: &Scopes, costs: &[Cost]) -> FxHashMap<OpIndex, u64> {
    let (called, uncalled): (Vec<_>, Vec<_>) = costs.iter().partition(|it| !it.calls.is_empty());
    let mut totals = scopes.sums(uncalled.into_iter().filter_map(|cost| {
        let (op, Some(scope)) = cost.at? else { return None };
        // The weight of an opening op may belong to the scope around it.
        Some((if scopes.innermost(op) == Some(scope) { op } else { scope }, cost.weight))
    }));
    for cost in called {
        for scope in FxHashSet::from_iter(cost.scopes(&cost.calls, scopes)) {
            *totals.entry(scope).or_default() += cost.weight;
        }
    }
    totals
}
