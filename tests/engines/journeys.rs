//! Takes a session forwards and backwards, and holds each stop against single steps of the interpreter.

use std::time::Duration;

use brainprism::abi::Place;
use brainprism::observe::{Frame, Hit, Past, Search, Session, Spot, State, Stepper, Watchpoint};
use brainprism::{Engine, Level, Limits};

use super::agreement;
use super::case::Case;

const STEPS: u64 = 3000;

/// The state before a command.
struct Moment {
    steps: u64,
    state: String,
    is_breakpoint: bool,
    /// Whether the command meets the watchpoint.
    is_change: bool,
}

/// Each three bytes of `route` are one motion.
pub fn check(
    case: &Case,
    breakpoint: Place,
    watchpoint: &Watchpoint,
    budget: usize,
    route: &[u8],
) -> Result<(), String> {
    let mut moments = Vec::new();
    let expected = with_session(case, Engine::Interpreter, Level::O0, |session| {
        moments = single_steps(session, breakpoint, watchpoint);
    });
    let Some(last) = moments.last() else { return Ok(()) };
    let mut verdict = Ok(());
    let printed = with_session(case, Engine::Auto, Level::O2, |session| {
        session.keep(Past::with_interval(budget, Duration::ZERO)).expect("it is at its start");
        session.set_breakpoints([breakpoint.into()]);
        session.set_watchpoint(Some(watchpoint.clone()));
        verdict = route.as_chunks().0.iter().try_for_each(|&it| travel(session, &moments, it));
        // On to the end that the single steps came to, which may be a fault.
        _ = session.go_to(last.steps).and_then(|_| session.step());
    });
    let verdict = verdict.and_then(|()| {
        (printed == expected).then_some(()).ok_or(format!("printed {printed:?} for {expected:?}"))
    });
    verdict.map_err(|why| format!("{why}\n{breakpoint:?} {watchpoint:?} {route:?} {case:?}"))
}

/// Gives what the session printed.
fn with_session(
    case: &Case,
    engine: Engine,
    level: Level,
    task: impl FnOnce(&mut Session),
) -> Vec<u8> {
    let settings = agreement::settings(case, engine, level);
    let stepper = Stepper::new(&case.program, &settings, &[]).expect("it compiles");
    let (mut input, mut output, mut limits) = (&case.input[..], Vec::new(), Limits::default());
    (limits.memory, limits.steps) = (case.memory, Some(STEPS));
    if let Ok(mut session) = stepper.start(&mut input, &mut output, &limits) {
        task(&mut session);
        _ = session.finish(Ok(()));
    }
    output
}

fn single_steps(session: &mut Session, breakpoint: Place, watchpoint: &Watchpoint) -> Vec<Moment> {
    let mut moments = Vec::new();
    loop {
        let state = session.state();
        let (steps, old) = (state.steps(), state.cell(watchpoint.spot));
        let is_breakpoint =
            state.next().is_some_and(|it| (it.place.x, it.place.y) == (breakpoint.x, breakpoint.y));
        let state = describe(state);
        let goes_on = matches!(session.step(), Ok(Some(_)));
        let new = session.state().cell(watchpoint.spot);
        let is_change = goes_on && new != old && watchpoint.is_met_by(new);
        moments.push(Moment { steps, state, is_breakpoint, is_change });
        if !goes_on {
            return moments;
        }
    }
}

fn travel(session: &mut Session, moments: &[Moment], motion: [u8; 3]) -> Result<(), String> {
    let [kind, low, high] = motion;
    let (now, last) = (session.state().steps(), moments.len() - 1);
    let here = moments.partition_point(|it| it.steps < now);
    let goal = usize::from(u16::from_le_bytes([low, high])) % moments.len();
    let (result, expected) = match kind % 6 {
        0 | 1 => (session.go_to(moments[goal].steps).map(|_| ()), goal),
        2 => (session.go_to(now.saturating_sub(1)).map(|_| ()), here.saturating_sub(1)),
        3 => {
            let is_hit = |&at: &usize| moments[at].is_breakpoint || moments[at - 1].is_change;
            let hit = session.go_to_hit(now + 1..moments[last].steps, None);
            (hit.map(|_| ()), (here + 1..last).find(is_hit).unwrap_or(last))
        }
        4 => {
            let found = moments[..here].iter().rposition(|it| it.is_breakpoint || it.is_change);
            let hit = session.go_back_to_hit(&mut Search::new(session));
            if hit.as_ref().is_ok_and(|it: &Option<Hit>| it.is_some() != found.is_some()) {
                return Err(format!("back from step {now}, {hit:?} for moment {found:?}"));
            }
            (hit.map(|_| ()), found.unwrap_or(0))
        }
        // Into the end, the fault or the limit, and out again.
        _ => {
            _ = session.go_to(u64::MAX);
            (session.go_to(moments[goal].steps).map(|_| ()), goal)
        }
    };
    let (seen, expected) = (describe(session.state()), &moments[expected].state);
    let is_right = result.is_ok() && seen == *expected;
    is_right.then_some(()).ok_or_else(|| {
        format!("{motion:?} from step {now}: {result:?}\n     saw {seen}\nexpected {expected}")
    })
}

fn describe(state: State) -> String {
    let (place, pointers) = (state.next().map(|it| it.place), Vec::from_iter(state.pointers()));
    let around = |spot: Spot| (-4..12).map(move |x| state.cell(Spot { x: spot.x + x, ..spot }));
    let spots = [Spot { x: 0, y: 0, plane: 0 }, state.pointer(0).spot];
    let cells = Vec::from_iter(spots.into_iter().flat_map(around));
    // Which jumps make loops depends on the level, so only the calls are compared.
    let calls = state.backtrace().filter(|it| matches!(it, Frame::Function(_))).take(9).count();
    let registers = state.registers();
    format!("{} {place:?} {pointers:?} {registers:?} {calls} {cells:?}", state.steps())
}
