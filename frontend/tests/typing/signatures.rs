//! Beside each file of `programs/` lies what `ocamlc -i` prints for it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use camlaw_frontend::prelude;

use crate::{accepted, spoiled};

fn programs() -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/typing/programs");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<(PathBuf, String)> = paths
        .filter(|path| path.extension().is_some_and(|it| it == "ml"))
        .map(|path| (path.clone(), fs::read_to_string(path.with_extension("sig")).unwrap()))
        .collect();
    assert!(!programs.is_empty());
    programs
}

#[test]
fn programs_get_the_compilers_types_and_lower_whole() {
    for (path, expected) in programs() {
        let compilation = accepted(&fs::read_to_string(&path).unwrap());
        assert_eq!(compilation.files[0].signature.as_deref(), Some(&*expected), "{path:?}");
        assert_eq!(spoiled(&compilation), [""; 0], "{path:?}");
    }
}

#[test]
#[ignore = "needs ocamlc"]
fn expected_signatures_are_the_compilers() {
    for (path, expected) in programs() {
        let output = Command::new("ocamlc").args(["-w", "-a", "-i"]).arg(&path).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected, "{path:?}");
    }
}

/// Printing a signature reads every item, and applies every functor.
#[test]
fn every_item_of_the_prelude_is_well_typed() {
    for module in prelude::modules().filter(|it| !it.starts_with("Camlinternal") && *it != "Nondet")
    {
        let signature = accepted(&format!("include {module}")).files[0].signature.clone().unwrap();
        assert!(!signature.is_empty() && !signature.contains("faulty"), "{module}: {signature}");
    }
}

#[test]
fn only_the_used_part_of_the_prelude_is_read() {
    let compilation = accepted("let n = List.length [1]");
    assert!(compilation.program.files.iter().all(|file| file.module != "String"));
    assert!(compilation.program.globals.len() < 5);
}
