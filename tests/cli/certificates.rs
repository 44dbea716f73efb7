//! `check` succeeds only if the kernel proves every goal of the file as it now stands.

use serde_json::{Value, json};

use crate::{FALSE_GOAL, Folder, TRUE_GOAL};

fn certified(text: &str) -> Folder {
    let folder = Folder::with(&[("a.ml", text)]);
    folder.camlaw("verify a.ml --certificate proofs").exits(0);
    folder
}

fn alter(folder: &Folder, change: impl FnOnce(&mut Value)) {
    let mut certificate: Value = serde_json::from_str(&folder.read("proofs")).unwrap();
    change(&mut certificate);
    folder.write("proofs", certificate.to_string());
}

#[test]
fn a_certificate_outlives_comments_and_a_new_file_name() {
    let folder = certified(TRUE_GOAL);
    folder.write("moved/b.ml", format!("(* A comment. *)\n{TRUE_GOAL}"));
    assert!(folder.camlaw("check moved/b.ml proofs").exits(0).stdout.contains("twice: proved"));
}

#[test]
fn a_changed_definition_or_goal_is_rejected() {
    let folder = certified(TRUE_GOAL);
    for changed in [TRUE_GOAL.replace("+ 1", "+ 3"), TRUE_GOAL.replace("+ 2", "+ 3")] {
        folder.write("a.ml", changed);
        folder.camlaw("check a.ml proofs").exits(1).says("the kernel rejects the proof of `twice`");
    }
}

#[test]
fn a_goal_with_no_proof_is_reported() {
    let folder = certified(TRUE_GOAL);
    folder.write("a.ml", format!("{TRUE_GOAL}{FALSE_GOAL}"));
    folder.camlaw("check a.ml proofs").exits(1).says("has no proof of `forgets`");
    folder.write("a.ml", format!("{TRUE_GOAL}let broken ="));
    folder.camlaw("check a.ml proofs").exits(2);
}

#[test]
fn the_proof_of_one_goal_does_not_prove_another() {
    let folder = certified(TRUE_GOAL);
    folder.write("a.ml", FALSE_GOAL);
    alter(&folder, |certificate| certificate["proofs"][0]["goal"] = json!("forgets"));
    folder.camlaw("check a.ml proofs").exits(1).says("the kernel rejects");
}

#[test]
fn a_file_of_a_project_is_checked_among_the_others() {
    let folder = Folder::with(&[
        ("lib/z.ml", "let double x = 2 * x"),
        ("lib/a.ml", "[@@@prove\nlet doubles x = Z.double x === x + x]"),
        ("test/a.ml", FALSE_GOAL),
        ("apart/b.ml", TRUE_GOAL),
    ]);
    folder.camlaw("verify lib test --certificate proofs").exits(1);
    folder.camlaw("check lib/a.ml proofs").exits(0);
    folder.camlaw("check test/a.ml proofs").exits(1);
    folder.camlaw("check apart/b.ml proofs").exits(2).says("for other files");
    folder.write("lib/z.ml", "let double x = 3 * x");
    folder.camlaw("check lib/a.ml proofs").exits(1);
}

#[test]
fn what_is_not_a_certificate_is_refused() {
    let folder = certified(TRUE_GOAL);
    let whole = folder.read("proofs");
    alter(&folder, |certificate| certificate["version"] = json!(99));
    folder.camlaw("check a.ml proofs").exits(2).says("version 99").says("a later camlaw");
    for text in ["", "{}", &whole[..whole.len() / 2], &"[".repeat(1_000_000)] {
        folder.write("proofs", text);
        folder.camlaw("check a.ml proofs").exits(2).says("not a certificate");
    }
}

#[test]
fn a_replay_ends_when_its_time_is_up() {
    let steps = "r := !r + 1; ".repeat(500);
    let folder = certified(&format!("[@@@prove let long r = ({steps}) === (r := !r + 500)]"));
    folder.write("a.ml", folder.read("a.ml") + TRUE_GOAL);
    let run = folder.camlaw("check a.ml proofs --timeout 0.000001").exits(1);
    run.says("`twice` is not checked: the kernel did not finish the proof of `long`");
}
