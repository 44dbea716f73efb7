//! What an earlier release wrote still opens. The files of `tests/stored/` are never regenerated.

use std::fs;
use std::path::PathBuf;

use camlaw_ir::Program;
use serde_json::Value;

use crate::{camlaw_in, in_project};

/// The name, without its ending, and the text of each stored JSON file of one kind.
fn stored(kind: &str) -> Vec<(String, String)> {
    let paths = fs::read_dir(in_project("tests/stored")).unwrap().map(|it| it.unwrap().path());
    let read = |path: PathBuf| {
        let name = path.file_name()?.to_str()?.strip_suffix(".json")?;
        name.starts_with(kind).then(|| (name.to_owned(), fs::read_to_string(&path).unwrap()))
    };
    let found: Vec<(String, String)> = paths.filter_map(read).collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn stored_certificates_prove_their_goals() {
    for (name, text) in stored("proofs-") {
        let arguments = ["check", &format!("{name}.ml"), &format!("{name}.json"), "--timeout=600"];
        let run = camlaw_in(&in_project("tests/stored"), &arguments).exits(0);
        let certificate: Value = serde_json::from_str(&text).unwrap();
        for proof in certificate["proofs"].as_array().unwrap() {
            let verdict = format!("\n{}: proved", proof["goal"].as_str().unwrap());
            assert!(run.stdout.contains(&verdict), "{name}: no `{verdict}`");
        }
    }
}

/// Whether `new` says all that `old` does. A later release may add fields.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn stored_programs_are_read_with_nothing_lost() {
    for (name, text) in stored("ir-") {
        let program = Program::from_json(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
        let [new, old] = [program.to_json(), text].map(|it| serde_json::from_str(&it).unwrap());
        assert!(keeps(&new, &old), "{name}");
    }
}
