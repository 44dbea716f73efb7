//! `transpile --to coq`. The ignored tests take `coqc` as their judge.

use std::fs;
use std::process::Command;

use crate::{Folder, Run, in_project};

/// Every goal of these has a theorem, but one that returns fresh cells under `=~=`.
const COMPLETE: [&str; 6] = ["cyclic", "fibonacci", "factorial", "laws", "aliasing", "lists"];

const OWN: [&str; 2] = ["tests/coq/goals.ml", "tests/coq/data.ml"];

fn source(path: &str) -> String {
    fs::read_to_string(in_project(path)).unwrap()
}

fn holding(name: &str) -> String {
    source(&format!("tests/suite/core/holds/{name}.ml"))
}

/// Several files as one, so that Coq reads the model once.
fn together(sources: impl IntoIterator<Item = String>) -> String {
    let module = |(n, text): (usize, String)| format!("module M{n} = struct\n{text}\nend\n");
    sources.into_iter().enumerate().map(module).collect()
}

fn export(text: &str) -> Run {
    Folder::with(&[("input.ml", text)]).camlaw("transpile input.ml --to coq")
}

fn coqc(text: &str) -> Run {
    let folder = Folder::with(&[("Export.v", text)]);
    let output = Command::new("coqc").arg("Export.v").current_dir(folder.path("")).output();
    Run::from(output.expect("coqc is installed"))
}

fn theorems(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| line.strip_prefix("Theorem ")?.split(' ').next()).collect()
}

#[test]
fn goals_have_theorems_under_their_names() {
    for text in COMPLETE.map(holding).into_iter().chain(OWN.map(source)) {
        let goals = text.split_once("[@@@prove").unwrap().1.lines();
        let goals = goals.filter_map(|line| line.strip_prefix("let ")?.split(' ').next());
        let expected: Vec<&str> = goals.filter(|goal| *goal != "rotated").collect();
        assert_eq!(theorems(&export(&text).exits(0).stdout), expected);
    }
}

#[test]
fn recursion_is_structural_or_well_founded_before_it_takes_fuel() {
    let text = export(&source("tests/coq/program.ml")).exits(0).stdout;
    for start in [
        "Fixpoint insert (T1 : ml_type)",
        "Fixpoint to_list_go (A : Type)",
        "with odd (A : Type)",
        "Definition merge (T1 : ml_type)",
        "Definition fib (",
        "Definition ackermann (m : int)",
        "Fixpoint gcd (fuel : nat)",
        "Definition fix_ : int",
        "Definition op_plus_bang (bind1 : int) (fuel1 : int)",
    ] {
        assert!(text.lines().any(|line| line.starts_with(start)), "no line starts with {start}");
    }
}

const PARTLY: &str = "\
let count = ref 0
let knot = ref (fun () -> ())
let tie () = knot := (fun () -> incr count)
let retie () = tie ()
let half x = x /. 2.
let double n = n + n
let rec gcd a b = if b = 0 then a else gcd b (a mod b)
[@@@prove
let doubled n = double n === 2 * n
let wrong n = double n === n
let at_zero a = gcd a 0 === a]
";

#[test]
fn what_is_left_out_has_a_warning_and_a_comment() {
    let run = export(PARTLY).exits(1);
    for (name, why) in [
        ("`tie`", "it stores a function that may use the store"),
        ("`retie`", "it uses `tie`, which is not exported"),
        ("`half`", "the Coq model lacks floats"),
        ("`wrong`", "the goal is not proved"),
        ("`at_zero`", "its proof unfolds `gcd`, which takes fuel in Coq"),
    ] {
        assert!(
            run.stderr.contains(&format!("{name} is not exported to Coq, because {why}")),
            "{}",
            run.stderr
        );
        assert!(run.stdout.contains(&format!("{name} is not exported, because {why}")));
    }
    assert_eq!(theorems(&run.stdout), ["doubled"]);
}

#[test]
#[ignore = "needs Coq"]
fn the_exports_compile_and_assume_nothing() {
    let others = OWN.into_iter().chain(["tests/suite/data/holds/exceptions.ml"]).map(source);
    let text = export(&together(
        COMPLETE.map(holding).into_iter().chain(others).chain([PARTLY.to_owned()]),
    ))
    .stdout;
    for word in ["Admitted", "admit", "Axiom", "Parameter", "Checking", "bypass_check"] {
        assert!(!text.contains(word), "{word}");
    }
    let laws = ["cnewget", "cputC", "cgetnewE", "cchknewC", "cnewputC", "catchA", "aputC"];
    let all: Vec<String> =
        theorems(&text).into_iter().chain(laws).map(|it| format!("@{it}")).collect();
    let query = format!("Definition all := ({}).\nPrint Assumptions all.\n", all.join(", "));
    let listing = coqc(&(text.clone() + &query)).exits(0).stdout;
    let assumed = listing.lines().skip(1).filter(|line| !line.starts_with(' '));
    let assumed: Vec<&str> = assumed.filter_map(|line| line.split(' ').next()).collect();
    assert!(assumed.contains(&"functional_extensionality_dep"), "{listing}");
    let is_about_integers = |name: &str| {
        name == "int" || ["PrimInt63.", "Uint63.", "Sint63."].iter().any(|it| name.starts_with(it))
    };
    assert!(
        assumed.iter().all(|it| *it == "functional_extensionality_dep" || is_about_integers(it)),
        "{listing}"
    );
}

#[test]
#[ignore = "needs Coq"]
fn a_statement_made_false_does_not_compile() {
    let text = export(&holding("cyclic")).exits(0).stdout;
    let (before, theorem) = text.split_once("Theorem rhd_first").unwrap();
    let falsified =
        format!("{before}Theorem rhd_first{}", theorem.replacen("(Ret a)", "(Ret b)", 1));
    assert_ne!(falsified, text);
    let run = coqc(&falsified).exits(1);
    let line: usize =
        run.stderr.split("line ").nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    assert!(line > before.lines().count(), "{}", run.stderr);
}

#[test]
#[ignore = "needs Coq"]
fn vm_compute_gives_what_the_model_gives() {
    let names = ["core/int63", "full/labels", "full/records", "full/arrays", "full/modules"];
    let sources = names.map(|name| source(&format!("tests/suite/run/{name}.ml")));
    let folder = Folder::with(&[(
        "input.ml",
        &together(sources.into_iter().chain([source("tests/coq/program.ml")])),
    )]);
    let printed = folder.camlaw("run input.ml").exits(2).stdout.replace('"', "\"\"");
    let text = folder.camlaw("transpile input.ml --to coq").exits(0).stdout;
    let checks = format!(
        "Goal crun_text (main (Z.to_nat 100000)) = Raised (M5_Stop 1 \"uncaught\") \"{printed}\".\n\
         Proof. vm_compute. reflexivity. Qed.\n\
         Goal crun_text (catch (M5_gcd 2 84 36) (fun _ => Ret 0)) = OutOfFuel.\n\
         Proof. vm_compute. reflexivity. Qed.\n"
    );
    coqc(&(text + &checks)).exits(0);
}
