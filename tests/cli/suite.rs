//! The cases under `tests/suite`. A new case is a new file there.
//!
//! Goals under `holds` are proved, under `fails` refuted, and under `never` not proved.
//! A program under `run` prints its `.out` file.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use walkdir::WalkDir;

use crate::{CAMLAW, Folder, camlaw_in, in_project};

fn cases(folder: &str) -> Vec<PathBuf> {
    let walk = WalkDir::new(in_project(folder)).sort_by_file_name();
    let paths = walk.into_iter().map(|entry| entry.unwrap().into_path());
    let cases: Vec<PathBuf> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "ml")).collect();
    assert!(!cases.is_empty(), "{folder}");
    cases
}

/// The goals that a file states, found with no help from camlaw so that none can go missing.
fn stated_goals(path: &Path) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap();
    let blocks = text.split("[@@@").filter_map(|block| block.strip_prefix("prove"));
    let lines = blocks.flat_map(|block| block.lines().take_while(|line| !line.starts_with("end")));
    let written = lines.filter_map(|line| line.strip_prefix("let ")?.split(' ').next());
    // A comment lists those that modules owe.
    let owed = text.split("(* owes:").skip(1).filter_map(|rest| rest.split("*)").next());
    written.chain(owed.flat_map(str::split_whitespace)).map(str::to_owned).collect()
}

fn expect(folder: &str, accepted: &[&str], timeout: &str) {
    let mut faults: Vec<String> = Vec::new();
    for path in cases(folder) {
        let file = path.to_str().unwrap();
        let verdicts =
            camlaw_in(&in_project(""), &["verify", file, "--format", "json", "--timeout", timeout])
                .verdicts();
        let is_reported = |name: &String| {
            verdicts.iter().any(|it| format!(".{it}").contains(&format!(".{name}:")))
        };
        let missing = stated_goals(&path).into_iter().filter(|name| !is_reported(name));
        faults.extend(missing.map(|name| format!("{file}: {name}: not reported")));
        let wrong = verdicts
            .iter()
            .filter(|it| !accepted.iter().any(|verdict| it.ends_with(&format!(" {verdict}"))));
        faults.extend(wrong.map(|verdict| format!("{file}: {verdict}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! goal_suites {
    ($($suite:ident)*) => {$(
        mod $suite {
            const FOLDER: &str = concat!("tests/suite/", stringify!($suite));

            // Search is bounded by steps, so a long timeout only spares a slow build a false alarm.
            #[test]
            fn holds() {
                super::expect(&format!("{FOLDER}/holds"), &["proved"], "60");
            }

            #[test]
            fn fails() {
                super::expect(&format!("{FOLDER}/fails"), &["refuted"], "60");
            }

            #[test]
            fn never() {
                super::expect(&format!("{FOLDER}/never"), &["refuted", "unknown", "unsupported"], "5");
            }
        }
    )*};
}

goal_suites!(core data auto effects interfaces);

#[test]
fn goals_about_linked_cells_are_decided() {
    expect("benches/problems/linked/holds", &["proved"], "60");
    expect("benches/problems/linked/fails", &["refuted"], "60");
}

fn misprinted(program: &str, options: &[&str]) -> Vec<PathBuf> {
    let differs = |path: &PathBuf| {
        let output = Command::new(program).args(options).arg(path).output().unwrap();
        !output.status.success() || output.stdout != fs::read(path.with_extension("out")).unwrap()
    };
    cases("tests/suite/run").into_iter().filter(differs).collect()
}

#[test]
fn programs_print_what_is_expected() {
    assert_eq!(misprinted(CAMLAW, &["run"]), [] as [PathBuf; 0]);
}

#[test]
#[ignore = "needs ocaml-nox"]
fn ocaml_prints_what_is_expected() {
    assert_eq!(misprinted("ocaml", &[]), [] as [PathBuf; 0]);
}

#[test]
#[ignore = "needs ocaml-nox"]
fn files_with_goals_compile_unchanged() {
    // dune compiles the sample that has several files.
    let alone = |path: &PathBuf| !path.starts_with(in_project("samples/dune_project"));
    for path in cases("samples").into_iter().filter(alone).chain(cases("tests/suite")) {
        let output = Command::new("ocamlc").arg("-i").arg(&path).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn samples_are_proved_and_their_certificate_replays() {
    let (scratch, samples) = (Folder::with(&[]), in_project("samples"));
    let certificate = scratch.path("proofs.json");
    let certificate = certificate.to_str().unwrap();
    camlaw_in(&samples, &["verify", ".", "--timeout", "60", "--certificate", certificate]).exits(0);
    for sample in cases("samples") {
        camlaw_in(&samples, &["check", sample.to_str().unwrap(), certificate]).exits(0);
    }
}
