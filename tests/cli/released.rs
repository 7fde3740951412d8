//! The command line still gives all the JSON that the first release gave.

use serde_json::Value;

use crate::common::{assert_kept, brainprism, frozen};

#[test]
fn every_field_is_there_with_its_value() {
    for record in frozen("commands.jsonl") {
        let line = record["line"].as_str().unwrap();
        let run = brainprism(line.split(' ')).run();
        assert_eq!(run.status, record["status"], "{run:?}");
        let texts = match line.starts_with("dialects") {
            true => vec![str::from_utf8(&run.stdout).unwrap()],
            false => run.stderr.lines().filter(|it| it.starts_with('{')).collect(),
        };
        let answer = texts.iter().map(|it| serde_json::from_str::<Value>(it).unwrap());
        assert_kept(&record["answer"], &answer.collect(), line);
    }
}
