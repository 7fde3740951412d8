//! Holds today's JSON against what the first release gave.

use serde_json::Value;

/// Fields that keep their type, though not their value: measurements, words for people, and a set
/// that may grow.
const FREE: &[&str] = &[
    "seconds", "samples", "origin", "summary", "help", "note", "report", "title", "widths",
    "session",
];

/// Each record of a file in `tests/frozen`.
pub fn frozen(name: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(super::repository("tests/frozen").join(name)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Fails unless all that `old` has is in `new`. There may be more fields, and more things with names.
pub fn assert_kept(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (name, old) in old {
                let path = format!("{path}.{name}");
                let new = new.get(name).unwrap_or_else(|| panic!("{path} is gone"));
                match FREE.contains(&&**name) {
                    true => assert_eq!(kind(old), kind(new), "{path}"),
                    false => assert_kept(old, new, &path),
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if new.first().is_some_and(has_name) => {
            for old in old {
                let path = format!("{path}[{}]", old["name"]);
                let new = new.iter().find(|it| it["name"] == old["name"]);
                assert_kept(old, new.unwrap_or_else(|| panic!("{path} is gone")), &path);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            let pairs = old.iter().zip(new).enumerate();
            pairs.for_each(|(at, (old, new))| assert_kept(old, new, &format!("{path}[{at}]")));
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

fn has_name(value: &Value) -> bool {
    value["name"].is_string()
}

fn kind(value: &Value) -> std::mem::Discriminant<Value> {
    std::mem::discriminant(value)
}
