//! Each program in `programs/` prints its `.out` file.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use camlaw_ir::Program;

use crate::{lower, output};

fn programs() -> Vec<(PathBuf, String)> {
    let folder =
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/lowering/programs")).unwrap();
    let sources =
        folder.map(|entry| entry.unwrap().path()).filter(|it| it.extension().unwrap() == "ml");
    let found: Vec<_> = sources
        .map(|it| (it.clone(), fs::read_to_string(it.with_extension("out")).unwrap()))
        .collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn the_model_prints_what_is_expected() {
    for (path, expected) in programs() {
        let program = lower(&fs::read_to_string(&path).unwrap());
        assert_eq!(program.unsupported(), [], "{path:?}");
        assert_eq!(output(&program), expected, "{path:?}");
    }
}

#[test]
fn json_reads_back() {
    for (path, _) in programs() {
        let program = lower(&fs::read_to_string(&path).unwrap());
        assert!(Program::from_json(&program.to_json()).unwrap() == program, "{path:?}");
    }
}

#[test]
#[ignore = "needs OCaml"]
fn ocaml_prints_what_is_expected() {
    for (path, expected) in programs() {
        let run = Command::new("ocaml").arg(&path).output().expect("`ocaml` is installed");
        assert_eq!(String::from_utf8_lossy(&run.stdout), expected, "{path:?}");
    }
}
