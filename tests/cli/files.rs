//! Which files are read, and how files are written.

use std::process::Command;

use crate::{FALSE_GOAL, Folder, TRUE_GOAL};

#[test]
fn every_encoding_gives_the_same_report() {
    let text = format!("(* café *)\n{TRUE_GOAL}{FALSE_GOAL}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let folder = Folder::with(&[("a.ml", &text)]);
    let expected = folder.camlaw("verify a.ml").exits(1).stdout;
    for variant in [
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|character| character as u8).collect(),
    ] {
        folder.write("a.ml", variant);
        assert_eq!(folder.camlaw("verify a.ml").exits(1).stdout, expected);
    }
}

#[test]
fn one_bad_file_does_not_hide_the_others() {
    let folder =
        Folder::with(&[("a.ml", "let x ="), ("b.ml", TRUE_GOAL), ("c.ml", "let x = 1 + true")]);
    let run = folder.camlaw("verify . missing.ml --format json").exits(2);
    assert_eq!(run.verdicts(), ["twice: proved"]);
    assert_eq!(run.json()["errors"].as_array().unwrap().len(), 3);
}

#[test]
fn a_walk_skips_build_folders_and_reads_each_file_once() {
    let folder = Folder::with(&[
        ("my lib/é [1]/a.ml", TRUE_GOAL),
        ("other/a.ml", TRUE_GOAL),
        ("_build/default/a.ml", FALSE_GOAL),
        ("other/_opam/a.ml", FALSE_GOAL),
        (".git/a.ml", FALSE_GOAL),
        ("notes.txt", "not OCaml"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", folder.path("other/again")).unwrap();
    assert_eq!(
        folder.camlaw("verify . other other/a.ml --format json").exits(0).verdicts().len(),
        2
    );
    folder.camlaw("verify _build").exits(1);
}

#[test]
fn a_folder_is_a_project_in_order_of_dependency() {
    let folder = Folder::with(&[
        ("a.ml", "[@@@prove\nlet doubles x = Z.double x === x + x]"),
        ("z.ml", "let double x = 2 * x\nlet hidden = 1"),
        ("z.mli", "val double : int -> int"),
    ]);
    assert_eq!(folder.camlaw("verify . --format json").exits(0).verdicts(), ["doubles: proved"]);
    folder.write("b.ml", "let x = Z.hidden");
    folder.camlaw("verify .").exits(2).says("hidden");
}

#[test]
fn a_path_that_holds_no_source_is_an_error() {
    let folder = Folder::with(&[("empty/notes.txt", "")]);
    folder.camlaw("verify empty").exits(2).says("holds no `.ml` file");
    folder.camlaw("run missing.ml").exits(2).says("no such file");
    folder.camlaw("transpile empty").exits(2).says("this is a folder");
}

#[test]
fn a_failed_run_leaves_an_output_file_whole() {
    let folder = Folder::with(&[("bad.ml", "let x ="), ("a.ml", TRUE_GOAL), ("out", "earlier")]);
    folder.camlaw("transpile bad.ml -o out").exits(2);
    folder.camlaw("verify a.ml bad.ml --certificate out").exits(2);
    // A limit on the size of files stands in for a full disk.
    #[cfg(unix)]
    folder
        .shell("trap '' XFSZ; ulimit -f 0; exec \"$0\" transpile a.ml -o out")
        .exits(2)
        .says("cannot write");
    assert_eq!(folder.read("out"), "earlier");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
    folder.camlaw("transpile a.ml -o nowhere/out").exits(2).says("its folder does not exist");
}

#[test]
fn a_source_is_never_overwritten() {
    let folder = Folder::with(&[("forgets.ml", FALSE_GOAL)]);
    for line in [
        "transpile forgets.ml -o ./forgets.ml",
        "verify forgets.ml --certificate forgets.ml",
        "verify forgets.ml --witness .",
    ] {
        folder.camlaw(line).exits(2).says("would replace this source");
        assert_eq!(folder.read("forgets.ml"), FALSE_GOAL);
    }
}

#[test]
#[ignore = "needs ocaml-nox"]
fn each_refuted_goal_gets_its_own_witness() {
    let folder = Folder::with(&[("a.ml", FALSE_GOAL), ("b.ml", FALSE_GOAL), ("c.ml", TRUE_GOAL)]);
    folder.camlaw("verify . --witness out/new").exits(1);
    assert_eq!(std::fs::read_dir(folder.path("out/new")).unwrap().count(), 2);
    for name in ["out/new/forgets.ml", "out/new/forgets.2.ml"] {
        assert_eq!(
            Command::new("ocaml").arg(folder.path(name)).output().unwrap().status.code(),
            Some(1)
        );
    }
}

#[test]
#[ignore = "needs ocaml-nox"]
fn a_witness_keeps_the_bytes_of_latin1_literals() {
    let folder = Folder::with(&[]);
    folder.write("a.ml", b"[@@@prove\nlet wide () = String.length \"\xE9\" === 2]");
    folder.camlaw("verify a.ml --witness .").exits(1);
    folder.shell("ocaml wide.ml").exits(1);
}
