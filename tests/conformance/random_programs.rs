//! Random well-typed programs print the same under `camlaw run` and under `ocaml`.

use std::fs;
use std::path::Path;

use crate::generate::{Generator, PREAMBLE};
use crate::tools::{Finished, camlaw, ocaml, scratch};

const CASES_PER_PROGRAM: usize = 100;

/// `CAMLAW_SEEDS=100..200` tries other programs.
pub fn seeds() -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("CAMLAW_SEEDS") else { return 0..50 };
    let (first, end) = range.split_once("..").expect("CAMLAW_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Writes the cases to `file`, and gives both runs if they differ.
fn difference(cases: &[String], file: &Path) -> Option<(Finished, Finished)> {
    fs::write(file, format!("{PREAMBLE}\n{}\n", cases.join("\n"))).unwrap();
    let expected = ocaml(file);
    if expected.errors.contains("Misc.Fatal_error") {
        println!(
            "  the OCaml compiler crashes on {}; only the cases before that count",
            file.display()
        );
        let actual = camlaw(&["run"], file);
        return (!actual.output.starts_with(&expected.output)).then_some((expected, actual));
    }
    assert_eq!(expected.status, Some(0), "ocaml fails on {}: {}", file.display(), expected.errors);
    let actual = camlaw(&["run"], file);
    (!actual.agrees_with(&expected)).then_some((expected, actual))
}

/// Halves cases that differ down to one, and describes it.
fn narrow(mut cases: &[String], file: &Path) -> String {
    while cases.len() > 1 {
        let (first, second) = cases.split_at(cases.len() / 2);
        cases = if difference(first, file).is_some() { first } else { second };
    }
    let (expected, actual) = difference(cases, file).expect("the cases are independent");
    format!(
        "{}\n{}\n ocaml: {}camlaw: {}{}",
        file.display(),
        cases[0],
        String::from_utf8_lossy(&expected.output),
        String::from_utf8_lossy(&actual.output),
        actual.errors,
    )
}

/// `None` if the cases print the same; or else the first that does not, and what each printed.
pub fn first_difference(cases: &[String], file: &Path) -> Option<String> {
    difference(cases, file).map(|_| narrow(cases, file))
}

#[test]
#[ignore = "needs OCaml"]
fn random_programs_print_the_same() {
    let folder = scratch("random");
    let mut failures = Vec::new();
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let cases: Vec<String> = (0..CASES_PER_PROGRAM).map(|_| generator.case()).collect();
        let file = folder.join(format!("seed{seed}.ml"));
        failures.extend(first_difference(&cases, &file));
    }
    let programs = seeds().count();
    let same = programs - failures.len();
    println!(
        "random programs: {same} of {programs} print the same, with {CASES_PER_PROGRAM} cases each"
    );
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
