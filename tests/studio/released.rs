//! The routes of the first release still give all that they gave.

use std::collections::HashMap;

use serde_json::Value;

use crate::common::{assert_kept, frozen};
use crate::server::Server;

#[test]
fn every_field_is_there_with_its_value() {
    // A session's number is random, so each old one stands for a new one.
    let (server, mut sessions) = (Server::new(), HashMap::new());
    for record in frozen("routes.jsonl") {
        let mut question = record["question"].clone();
        if let Some(new) = question["session"].as_u64().and_then(|old| sessions.get(&old)) {
            question["session"] = Value::clone(new);
        }
        let (name, status) = (record["name"].as_str().unwrap(), record["status"].as_u64().unwrap());
        let answer = server.expect(status as u16, name, &question);
        sessions.extend(record["answer"]["session"].as_u64().zip(answer.get("session").cloned()));
        assert_kept(&record["answer"], &answer, name);
    }
}
