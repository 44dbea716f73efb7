//! The programs of the OCaml compiler's own test suite print the same under `camlaw run`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::tools::{Finished, camlaw, entries, ocaml, ocaml_sources, scratch};

const FOLDERS: &str = "basic basic-more basic-float misc match-exception letrec-compilation \
    array-functions lib-list lib-array lib-string lib-bytes lib-char lib-int lib-int64 lib-bool \
    lib-float lib-option lib-result lib-either lib-fun lib-seq lib-stack lib-queue lib-buffer \
    lib-hashtbl lib-set lib-lazy lib-printf";
const AT_LEAST: usize = 70;

fn programs() -> Vec<PathBuf> {
    let root = ocaml_sources().join("testsuite/tests");
    let folders =
        FOLDERS.split_whitespace().map(|name| root.join(name)).filter(|path| path.is_dir());
    let files = folders.flat_map(|folder| entries(&folder));
    files.filter(|file| file.extension().is_some_and(|extension| extension == "ml")).collect()
}

/// camlaw's reason for refusing or stopping, if what it printed before is right.
fn refusal<'a>(actual: &'a Finished, expected: &Finished) -> Option<&'a str> {
    let is_honest =
        matches!(actual.status, Some(1 | 2)) && expected.output.starts_with(&actual.output);
    actual
        .errors
        .lines()
        .find(|line| line.to_lowercase().starts_with("error"))
        .filter(|_| is_honest)
}

fn name(program: &Path) -> String {
    let folder = program.parent().unwrap().file_name().unwrap();
    format!("{}/{}", folder.display(), program.file_name().unwrap().display())
}

#[test]
#[ignore = "needs OCaml and its sources"]
fn compiler_tests_print_the_same() {
    let (mut same, mut refused, mut wrong) = (0, 0, Vec::new());
    for program in programs() {
        let name = name(&program);
        let file = scratch(&format!("testsuite/{name}")).join(program.file_name().unwrap());
        fs::copy(&program, &file).unwrap();
        let expected = ocaml(&file);
        if expected.status != Some(0) {
            continue;
        }
        let actual = camlaw(&["run"], &file);
        if actual.agrees_with(&expected) {
            same += 1;
        } else if let Some(reason) = refusal(&actual, &expected) {
            println!("  {name}: {reason}");
            refused += 1;
        } else {
            wrong.push(format!("{name}: status {:?} {}", actual.status, actual.errors));
        }
    }
    println!(
        "compiler tests: of {} that run alone, {same} print the same, {refused} end with a message, {} differ",
        same + refused + wrong.len(),
        wrong.len(),
    );
    assert!(wrong.is_empty(), "these differ:\n{}", wrong.join("\n"));
    assert!(same >= AT_LEAST);
}
