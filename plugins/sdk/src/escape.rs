//! A dialect's own function, for what no op can say.

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::abi::{self, Text};

/// What [`Code::ESCAPE`](crate::Code::ESCAPE) calls. Each run starts with its own default.
pub trait Escape: Default {
    /// Takes the op's `value`, `left` and `right`. Gives what goes in its `target`, or the message
    /// of a fault.
    fn call(&mut self, value: i32, left: u64, right: u64) -> Result<u64, String>;
}

/// The dialect's state, unless making it panicked, and the message that the host is reading.
struct State<E>(Option<E>, String);

pub(crate) fn table<E: Escape>() -> abi::Escape {
    let size = size_of::<abi::Escape>() as u32;
    abi::Escape { size, begin: Some(begin::<E>), call: Some(call::<E>), end: Some(end::<E>) }
}

extern "C" fn begin<E: Escape>() -> *mut c_void {
    Box::into_raw(Box::new(State(catch_unwind(E::default).ok(), String::new()))).cast()
}

unsafe extern "C" fn call<E: Escape>(
    run: *mut c_void,
    value: i32,
    left: u64,
    right: u64,
    result: *mut u64,
) -> Text {
    // SAFETY: the host passes back what `begin` made, one call at a time, with room for a result.
    let (State(state, message), result) = unsafe { (&mut *run.cast::<State<E>>(), &mut *result) };
    let called = catch_unwind(AssertUnwindSafe(|| Some(state.as_mut()?.call(value, left, right))));
    match called.ok().flatten() {
        Some(Ok(number)) => (*result, *message) = (number, String::new()),
        Some(Err(text)) if !text.is_empty() => *message = text,
        Some(Err(_)) => *message = "the dialect's own function failed".into(),
        None => *message = "the dialect's own function panicked".into(),
    }
    Text::new(message)
}

unsafe extern "C" fn end<E: Escape>(run: *mut c_void) {
    // SAFETY: the host passes back what `begin` made, for the last time.
    let run = unsafe { Box::from_raw(run.cast::<State<E>>()) };
    let _ = catch_unwind(AssertUnwindSafe(|| drop(run)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entry::text;

    #[derive(Default)]
    struct Total(u64);

    impl Escape for Total {
        fn call(&mut self, value: i32, left: u64, right: u64) -> Result<u64, String> {
            assert!(value >= 0);
            self.0 += left.checked_div(right).ok_or("no such share")?;
            Ok(self.0)
        }
    }

    #[test]
    fn each_run_has_its_own_state_and_a_failure_is_a_message() {
        let runs = [begin::<Total>(), begin::<Total>()];
        let ask = |run: usize, value, right| {
            let mut result = 0;
            // SAFETY: the run is what `begin` made, and its message is copied before the next call.
            let message = unsafe { text(call::<Total>(runs[run], value, 6, right, &mut result)) };
            if message.is_empty() { result.to_string() } else { message.into() }
        };
        let answers = [ask(0, 0, 2), ask(1, 0, 1), ask(0, 0, 0), ask(0, -1, 1), ask(0, 0, 3)];
        assert_eq!(
            answers,
            ["3", "6", "no such share", "the dialect's own function panicked", "5"]
        );
        // SAFETY: each is what `begin` made, and is not used again.
        runs.into_iter().for_each(|run| unsafe { end::<Total>(run) });
    }
}
