//! Decides how to compile the moves that an end of the tape keeps stopping or wrapping.
//!
//! Such a move is first taken to start from the same cell each time, which makes it a plain move
//! behind a guard. If that guard keeps failing, the move is compiled to start from anywhere.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::parameters::Parameters;
use crate::compiler::WalledMoves;
use crate::program::OpIndex;

/// What has been seen of one region's moves.
#[derive(Default)]
pub(super) struct WalledMoveHeat(FxHashMap<OpIndex, Seen>);

struct Seen {
    /// Since the move was last compiled.
    heat: Duration,
    /// The cell that it last started from, unless code for one start has already failed its guard.
    start: Option<u64>,
}

/// Why a move has been left to the interpreter.
#[derive(Clone, Copy)]
pub(super) enum Deflection {
    /// It met an end, from this start.
    From(u64),
    /// It, or one later in its block, started elsewhere than its code is for.
    Displaced,
}

impl WalledMoveHeat {
    /// Notes a visit to the interpreter. Once a move is hot, gives those to compile in place of `known`.
    pub fn note(
        &mut self,
        op: OpIndex,
        how: Deflection,
        known: &WalledMoves,
        parameters: &Parameters,
    ) -> Option<WalledMoves> {
        let op = match how {
            Deflection::Displaced => *known.range(op..).chain(known).find(|it| it.1.is_some())?.0,
            Deflection::From(_) => op,
        };
        let seen = self.0.entry(op).or_insert(Seen { heat: Duration::ZERO, start: Some(0) });
        seen.start = match (how, known.contains_key(&op)) {
            (Deflection::From(_), true) => return None,
            (Deflection::From(start), false) => seen.start.and(Some(start)),
            (Deflection::Displaced, _) => None,
        };
        seen.heat += parameters.interpreter_visit;
        (seen.heat >= parameters.walled_move).then(|| {
            // A loop may have many such moves, so those that are half as hot are compiled with it.
            let is_warm = |seen: &Seen| seen.heat * 2 >= parameters.walled_move;
            // A move that is not yet compiled displaces those after it, so they get another chance.
            let has_new = self.0.iter().any(|(op, seen)| is_warm(seen) && !known.contains_key(op));
            let mut moves = known.clone();
            for (&op, seen) in self.0.iter_mut().filter(|it| is_warm(it.1)) {
                seen.start = known.get(&op).filter(|_| has_new).copied().unwrap_or(seen.start);
                moves.insert(op, seen.start);
                seen.heat = Duration::ZERO;
            }
            moves
        })
    }
}
