//! How much a region must have run to be worth each compiler.
//!
//! *Heat* is the time that a region has taken, in interpreted ops. A compiler is worth calling once
//! that is about what the compiler would take, which grows with the size of the region.

use super::{Engine, Tuning};
use crate::program::{RegionId, Regions};

/// The heat for each op at which a region gets baseline code, is queued for the optimiser, and is
/// optimised at once.
const TEPID: u32 = 1;
const WARM: u32 = 3;
const HOT: u32 = 48;
/// What any compilation costs, as a number of ops to compile.
const OVERHEAD: u32 = 100;
/// What it costs to leave code for the interpreter and to go back.
const SWITCH: u32 = 32;

/// How many ops of baseline code make one unit of heat.
const BASELINE_OPS: u32 = 64;
/// How many it executes before the region that it is then in gets the heat for them all.
const BUDGET: u32 = 1 << 15;
/// Bytecode takes about this many times as long, so its budget is as much smaller.
const BYTECODE: u32 = 8;
/// With fewer budgets spent, no baseline code has yet repaid its making, so regions wait longer.
const UNPROVEN: u32 = 1 << 4;
/// After this many budgets, a large loop is taken to be a main loop, whose parts will run again.
const UNDER_WAY: u32 = 1 << 7;
/// A run of fewer, some milliseconds' worth, would end before optimised code had repaid its making.
const LONG: u32 = 1 << 10;

pub(super) struct Thresholds {
    pub tepid: u32,
    pub warm: u32,
    pub hot: u32,
    /// How much more heat is worth another look.
    pub step: u32,
}

pub(super) struct Thermostat {
    tuning: Tuning,
    engine: Engine,
    /// How many the run's baseline code has spent.
    budgets: u32,
}

impl Thermostat {
    pub fn new(tuning: Tuning, engine: Engine) -> Self {
        Self { tuning, engine, budgets: 0 }
    }

    pub fn of(&self, regions: &Regions, id: RegionId, has_baseline: bool) -> Thresholds {
        let (region, step) = (&regions[id], regions[id].size() + OVERHEAD);
        let tepid = match self.budgets {
            ..UNPROVEN => 2 * TEPID,
            UNDER_WAY.. if region.is_in_large_loop => 0,
            _ => TEPID,
        };
        let [tepid, warm, hot] = match self.tuning {
            _ if regions.all().len() == 1 => [0; 3],
            Tuning::Eager => {
                // Each region waits for other numbers of ops, so code comes at all sorts of
                // moments.
                let hash = id.wrapping_add(1).wrapping_mul(0x9E37_79B9);
                let (tepid, hot) = (hash >> 30, (hash >> 24 & 15).pow(hash >> 28 & 3));
                return Thresholds { tepid, warm: hot, hot, step: 1 };
            }
            _ if has_baseline && self.budgets < LONG => [tepid, 4 * HOT, 4 * HOT],
            Tuning::Off => [tepid, HOT, HOT],
            Tuning::Timed => [tepid, WARM, HOT],
        }
        .map(|for_each_op| step.saturating_mul(for_each_op));
        Thresholds { tepid, warm, hot, step }
    }

    /// The heat of one visit to the interpreter.
    pub fn of_burst(&self, ops: u32) -> u32 {
        if self.tuning == Tuning::Eager { ops } else { ops.saturating_add(SWITCH) }
    }

    /// How many ops baseline code may execute at a time.
    pub fn budget(&self) -> u32 {
        match (self.tuning, self.engine) {
            (Tuning::Eager, _) => 30,
            (_, Engine::Interpreter) => BUDGET / BYTECODE,
            _ => BUDGET,
        }
    }

    /// Notes that a budget has been spent, and gives its heat.
    pub fn spend_budget(&mut self) -> u32 {
        self.budgets = self.budgets.saturating_add(1);
        if self.tuning == Tuning::Eager { 4 } else { BUDGET / BASELINE_OPS }
    }
}
