//! Straight-line code, as its net effect.

use smallvec::SmallVec;

use super::{Extent, Graph, Position, Substitution, Value, Variable};
use crate::program::OpIndex;

/// What a stretch of ops does. Every value in it reads the variables as they were before it.
///
/// It happens whole or not at all: if an edge, a hazard or the step limit is in the way, compiled
/// code hands over at `start`, having changed nothing.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub start: Position,
    /// The new values, one for each variable at most.
    pub stores: SmallVec<[(Variable, Value); 2]>,
    pub prints: Vec<Value>,
    /// The cells that the pointer certainly visits.
    pub extent: Extent,
    /// The cells that are known not to lie beyond a wall or outside a grid's box.
    pub inside: Extent,
    pub hazards: Vec<Hazard>,
    /// What to count, in code that counts.
    pub charges: Vec<Charge>,
    /// At least the weight of all its values together.
    weight: u32,
}

/// Something that only happens `when` a value is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hazard {
    pub when: Value,
    /// The cells that the pointer then visits; or nothing, if the program then faults.
    pub visits: Option<Extent>,
}

/// `times` the product of `factors`, which does not wrap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Charge {
    pub meter: Meter,
    pub times: u64,
    pub factors: SmallVec<[Value; 1]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meter {
    Steps,
    /// How often the straight run of ops that starts here is begun.
    Tally(OpIndex),
}

impl Block {
    const MOST_STORES: usize = 64;
    /// Fewer than the room that the output buffer keeps after it is full.
    const MOST_PRINTS: usize = 200;
    /// The most hazards, and the most charges.
    const MOST_EXTRAS: usize = 48;
    /// This bounds every walk over a value, and the values that code generation holds at once.
    pub const MOST_WEIGHT: u32 = 480;
    /// The most that the charges can come to, so that their sum cannot overflow.
    const MOST_CHARGED: u64 = 1 << 62;

    pub fn new(start: Position) -> Self {
        let extent = Extent::at(start.offset);
        let (prints, hazards, charges) = Default::default();
        let stores = SmallVec::new();
        Self { start, stores, prints, extent, inside: extent, hazards, charges, weight: 0 }
    }

    /// The value of a variable after the block.
    #[inline]
    pub fn get(&self, variable: Variable) -> Value {
        let stored = self.stores.iter().rfind(|store| store.0 == variable);
        stored.map_or(variable.into(), |store| store.1)
    }

    #[inline]
    pub fn set(&mut self, variable: Variable, value: Value, graph: &Graph) {
        self.weight = self.weight.saturating_add(graph.weight(value));
        match self.stores.iter().rposition(|store| store.0 == variable) {
            Some(at) => {
                self.weight -= graph.weight(self.stores[at].1);
                self.stores[at].1 = value;
                if value == variable.into() {
                    self.weight -= 1;
                    self.stores.remove(at);
                }
            }
            None if value == variable.into() => self.weight -= 1,
            None => self.stores.push((variable, value)),
        }
    }

    pub fn print(&mut self, value: Value, graph: &Graph) {
        self.weight = self.weight.saturating_add(graph.weight(value));
        self.prints.push(value);
    }

    pub fn risk(&mut self, hazard: Hazard, graph: &Graph) {
        match (hazard.when.as_constant(), hazard.visits) {
            (Some(0), _) => {}
            (_, Some(visits)) if self.extent.contains(visits) => {}
            (Some(_), Some(visits)) => self.extent = self.extent.union(visits),
            _ if self.hazards.contains(&hazard) => {}
            _ => {
                self.weight = self.weight.saturating_add(graph.weight(hazard.when));
                self.hazards.push(hazard);
            }
        }
    }

    pub fn charge(&mut self, Charge { meter, mut times, mut factors }: Charge, graph: &Graph) {
        for number in factors.iter().filter_map(|factor| factor.as_constant()) {
            times = times.saturating_mul(number.into());
        }
        factors.retain(|factor| factor.as_constant().is_none());
        match self.charges.iter_mut().find(|it| it.meter == meter && it.factors == factors) {
            Some(like) => like.times = like.times.saturating_add(times),
            None if times == 0 => {}
            None => {
                let weights = factors.iter().map(|&factor| graph.weight(factor));
                self.weight = weights.fold(self.weight, u32::saturating_add);
                self.charges.push(Charge { meter, times, factors });
            }
        }
    }

    /// Adds the charges of `other`, each multiplied by `count`.
    pub fn charge_repeats(&mut self, other: &Self, count: Value, graph: &Graph) {
        for mut charge in other.charges.iter().cloned() {
            charge.factors.push(count);
            self.charge(charge, graph);
        }
    }

    /// Every cell that the block may visit.
    pub fn reach(&self) -> Extent {
        self.hazards.iter().filter_map(|hazard| hazard.visits).fold(self.extent, Extent::union)
    }

    /// The block, with other cells known to be inside.
    pub fn with_inside(self, inside: Extent) -> Self {
        Self { inside, ..self }
    }

    pub fn weight(&self) -> u32 {
        self.weight
    }

    /// Whether one more op, whose inputs have this much weight, could take the block past its limits.
    pub fn is_full(&self, inputs: u32) -> bool {
        self.stores.len() + 2 > Self::MOST_STORES
            || self.prints.len() >= Self::MOST_PRINTS
            || self.hazards.len().max(self.charges.len()) + 2 > Self::MOST_EXTRAS
            || self.weight + 8 * inputs + 2 > Self::MOST_WEIGHT
    }

    pub fn is_within_limits(&self, graph: &Graph) -> bool {
        let most = |charge: &Charge| {
            let factors = charge.factors.iter().map(|&factor| graph.largest(factor).into());
            factors.fold(charge.times, u64::saturating_mul)
        };
        self.stores.len() <= Self::MOST_STORES
            && self.prints.len() <= Self::MOST_PRINTS
            && self.hazards.len().max(self.charges.len()) <= Self::MOST_EXTRAS
            && self.weight <= Self::MOST_WEIGHT
            && self.charges.iter().map(most).fold(0, u64::saturating_add) <= Self::MOST_CHARGED
    }

    /// The block with its variables replaced in every value, and `shift` added to every offset that
    /// it writes or visits.
    pub fn substitute(&self, shift: i32, with: &mut impl Substitution, graph: &mut Graph) -> Self {
        let mut result = Self { extent: self.extent.shifted(shift), ..Self::new(self.start) };
        for &(variable, value) in &self.stores {
            let value = graph.substitute(value, with);
            result.weight = result.weight.saturating_add(graph.weight(value));
            result.stores.push((variable.shifted(shift), value));
        }
        for &value in &self.prints {
            result.print(graph.substitute(value, with), graph);
        }
        for hazard in &self.hazards {
            let visits = hazard.visits.map(|visits| visits.shifted(shift));
            result.risk(Hazard { when: graph.substitute(hazard.when, with), visits }, graph);
        }
        for charge in &self.charges {
            let factors = charge.factors.iter().map(|&it| graph.substitute(it, with)).collect();
            result.charge(Charge { factors, ..*charge }, graph);
        }
        result
    }

    /// Adds the effects of `next`, whose values already read the variables as they were before this.
    pub fn extend(&mut self, next: Self, graph: &Graph) {
        self.extent = self.extent.union(next.extent);
        next.stores.into_iter().for_each(|(variable, value)| self.set(variable, value, graph));
        next.prints.into_iter().for_each(|value| self.print(value, graph));
        next.hazards.into_iter().for_each(|hazard| self.risk(hazard, graph));
        next.charges.into_iter().for_each(|charge| self.charge(charge, graph));
    }

    /// Makes this block do what it did and then what `next` does, if the two fit in one.
    pub fn absorb(&mut self, next: &Self, graph: &mut Graph) -> bool {
        let next = next.substitute(0, &mut |variable| self.get(variable), graph);
        let surely_fits = self.stores.len() + next.stores.len() <= Self::MOST_STORES
            && self.prints.len() + next.prints.len() <= Self::MOST_PRINTS
            && self.weight.saturating_add(next.weight) <= Self::MOST_WEIGHT
            && next.hazards.is_empty()
            && next.charges.is_empty();
        let before = (!surely_fits).then(|| self.clone());
        self.extend(next, graph);
        match before {
            Some(before) if !self.is_within_limits(graph) => *self = before,
            _ => return true,
        }
        false
    }

    /// Drops the stores that `is_needless` picks.
    pub fn drop_stores(
        &mut self,
        mut is_needless: impl FnMut(Variable, Value) -> bool,
        graph: &Graph,
    ) {
        self.stores.retain(|&mut (variable, value)| {
            let drop = is_needless(variable, value);
            self.weight -= if drop { graph.weight(value) } else { 0 };
            !drop
        });
    }

    /// Every value that the block computes.
    pub fn values(&self) -> impl Iterator<Item = Value> + '_ {
        let stored = self.stores.iter().map(|store| store.1);
        let conditions = self.hazards.iter().map(|hazard| hazard.when);
        let factors = self.charges.iter().flat_map(|charge| &charge.factors);
        stored.chain(conditions).chain(self.prints.iter().chain(factors).copied())
    }
}
