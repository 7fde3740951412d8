//! Rainbow Brainfuck's functions, scopes, slots and unwinding.

use crate::rainbow::RAINBOW;
use crate::support::{Trial, finish, program};

#[track_caller]
fn assert_prints(cases: &[(&str, &[u8])]) {
    for (code, output) in cases {
        assert_eq!(finish(&program(code, RAINBOW), b"").output, *output, "{code}");
    }
}

#[test]
fn a_definition_runs_where_it_stands_and_later_mentions_call_it() {
    assert_prints(&[
        ("@a +. #", &[1]),
        ("@a +. # @a @a", &[1, 2, 3]),
        ("[ @a +. # ] @a", &[1]),
        // The letter is a name, not a colour or an operator.
        ("Kr>Kk @r + # @r @d + # @d .", &[4]),
        // The body keeps the colours that it is written in.
        ("Kr>Kk @a + # Rr @a . K.", &[0, 2]),
    ]);
}

#[test]
fn each_body_is_a_scope() {
    assert_prints(&[("@a @a + # @a @a # . @a .", &[3, 6]), ("@a @b + # # @b ++ # @b .", &[5])]);
}

#[test]
fn a_capital_names_the_function_of_the_nearest_enclosing_scope() {
    assert_prints(&[
        ("@a + # @b @A # .", &[2]),
        ("@b @A . # [-][ @a +++ # ]", &[3]),
        ("[ @a + # @b @a ++ # @c @A # # ] @b .", &[4]),
        ("[ @a + # @b @a ++ # @A # ] @b .", &[3]),
        ("[ @a + # @b @c @d @A # # # ] @b .", &[1]),
        ("+++ @a . - [ @A ] #", &[3, 2, 1]),
        // With no scope around it that defines the letter, its own will do.
        ("@a + # @A .", &[2]),
    ]);
}

#[test]
fn a_hash_returns_only_from_its_own_function() {
    assert_prints(&[
        ("[ @a @b + # + # ] @a .", &[2]),
        ("+ # + # .", &[2]),
        // The innermost call falls through `]` to `#`; the outermost run has no frame to return
        // from.
        ("Kr> Kk++ @a - [ @A ] Rr+. Kk # +.", &[1, 2, 1]),
    ]);
}

#[test]
fn a_definition_without_a_hash_ends_with_the_program() {
    assert_prints(&[("++ @a . - [ @A +++ . [-] ] + .", &[2, 1, 1])]);
}

#[test]
fn a_slot_is_filled_by_the_background_and_called_by_the_foreground() {
    assert_prints(&[
        ("@* +.", &[1]),
        ("r *a k+. # R@* G@* K@*", &[1, 2]),
        ("[ @a + # @b ++ # ] *a @* . *b @* .", &[1, 3]),
        ("[ @a + # @b ++ # ] r*a g*b R@* G@* G@* .", &[5]),
        // Storing happens when it runs.
        ("[ *a + # ] @* . @a .", &[0, 1]),
        ("[ @a + # ] @b *A # @* @* .", &[2]),
        // A slot can call what no letter reaches from here.
        ("@a *b + # # @* .", &[2]),
    ]);
}

#[test]
fn a_taken_bracket_drops_the_frames_that_it_leaves() {
    assert_prints(&[
        // The call jumps out of `a` to the top level, and so the second `#` has nothing to end.
        ("+ @a . - r[ k+ # r] k+.", &[1, 1]),
        // The call of `a` is dropped by red's `[`, so the loop reaches the same `#` with no frame.
        ("Kr>Rr++ Kk+ Rg[ Kk @a r[ # R. Kk- @a ++++. r] Rr- Kk+ Rg] Kk.", &[2, 1, 1]),
        // Leaving `b` keeps the frame of `a`, which holds the bracket.
        ("[ @a + @b r[ # k- @b +++ r] k+. # ] @a +.", &[1, 2]),
        // A loop inside the body drops nothing.
        ("[ @a ++ [.-] # ] @a +.", &[2, 1, 1]),
    ]);
}

#[test]
fn each_command_about_functions_is_one_step() {
    for (code, steps) in
        [("@a#", 2), ("@a#@a", 4), ("*a#", 2), ("*a#*a@*", 5), ("@*", 1), ("#", 1), ("[@a#]", 1)]
    {
        assert_eq!(finish(&program(code, RAINBOW), b"").steps, Some(steps), "{code}");
    }
}

#[test]
fn endless_recursion_is_a_fault_at_the_call_after_a_million_frames() {
    for (code, call) in [("@a @A #", 3), ("*a @* #", 3)] {
        let run = Trial::default().run(&program(code, RAINBOW));
        let (cause, place) = run.stop.unwrap();
        assert!(cause.starts_with("calls are nested"), "{cause}");
        assert_eq!(place.unwrap().x, call);
        assert!(run.steps > Some(1_000_001), "{:?}", run.steps);
    }
}
