//! Trace selection: lengthens a route by the iterations that nearly always follow it.
//!
//! In a binary counter a carry of three places is always followed by carries of one, two and one.
//! Taken together the four iterations test each cell once, and store it once.

use super::super::path_profile::{LoopProfile, RouteId};

/// The most tests in all of a trace's routes.
const MOST_TESTS: usize = 256;
/// Of the times that a route is taken, one in this many may leave its trace early.
const RAREST_EXIT: usize = 8;
/// Fewer sightings than this say nothing about what follows.
const FEWEST_SIGHTINGS: usize = 3;

/// The routes of the trace that starts with `first`.
pub(super) fn starting_with(first: RouteId, profile: &LoopProfile) -> Vec<RouteId> {
    let history = &profile.history;
    let mut starts = Vec::from_iter((0..history.len()).filter(|&at| history[at] == Some(first)));
    let fewest = FEWEST_SIGHTINGS.max(starts.len() - starts.len() / RAREST_EXIT);
    let (mut trace, mut tests) = (vec![first], profile.route(first).len());
    loop {
        let after = |start: usize| history.get(start + trace.len()).copied().flatten();
        let Some(next) = majority(starts.iter().map(|&start| after(start))) else { break };
        starts.retain(|&start| after(start) == Some(next));
        tests += profile.route(next).len();
        if starts.len() < fewest || tests > MOST_TESTS {
            break;
        }
        trace.push(next);
    }
    trace
}

/// The route that most of these are, if any is: Boyer and Moore's vote.
fn majority(routes: impl Iterator<Item = Option<RouteId>>) -> Option<RouteId> {
    let vote = |(leader, lead), route| match lead {
        0 => (route, 1),
        _ if route == leader => (leader, lead + 1),
        _ => (leader, lead - 1),
    };
    routes.fold((None, 0_u32), vote).0
}
