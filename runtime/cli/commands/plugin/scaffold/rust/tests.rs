use brainprism_sdk::testing::Decoded;
use brainprism_sdk::{Action, text_place};

use super::Language;

#[test]
fn words_are_commands_and_the_rest_is_comment() {
    let program = Decoded::new::<Language>("UP and then SAY").unwrap();
    assert_eq!(program.actions(), [Action::INCREMENT, Action::WRITE]);
}

#[test]
fn an_unclosed_loop_is_an_error_at_its_word() {
    let error = Decoded::new::<Language>("UP WHILE").unwrap_err();
    assert_eq!(error.place, Some(text_place(3, 5)));
}

#[test]
fn the_sample_survives_being_written_out_again() {
    let sample = Decoded::new::<Language>(include_str!("../hello.my-dialect")).unwrap();
    let again = Decoded::new::<Language>(&sample.encode::<Language>().unwrap()).unwrap();
    assert_eq!(again.actions(), sample.actions());
}
