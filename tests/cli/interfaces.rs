//! Who owes the laws of a module type, and what may rest on them.

use serde_json::{Value, json};

use crate::Folder;

const SEMIGROUP: &str = "module type S = sig
  type t
  val op : t -> t -> t [@@pure]
  [@@@law let assoc a b c = op (op a b) c === op a (op b c)]
end
module Sum = struct type t = int let op = ( + ) end
module Use (X : S) = struct end\n";

fn verdicts(text: &str) -> Vec<String> {
    let folder = Folder::with(&[("a.ml", &[SEMIGROUP, text].concat())]);
    folder.camlaw("verify a.ml --format json --timeout 60").verdicts()
}

#[test]
fn an_argument_owes_each_law_once() {
    assert_eq!(verdicts("module A = Use (Sum) module B = Use (Sum)"), ["Sum.assoc: proved"]);
    assert_eq!(verdicts("module A : S = Sum module B = Use (A)"), ["A.assoc: proved"]);
    assert_eq!(verdicts("module F (X : S) = Use (X) module A = F (Sum)"), ["Sum.assoc: proved"]);
    let result = "module F (X : S) : S = X module A : S = Sum module B = Use (F (A))";
    assert_eq!(verdicts(result), ["F.assoc: proved", "A.assoc: proved"]);
}

#[test]
fn a_module_that_replaces_an_operation_owes_again() {
    let text = "module A : S with type t = int = Sum
        module B = struct include A let op = ( - ) end
        module C = Use (B)";
    assert_eq!(verdicts(text), ["A.assoc: proved", "B.assoc: refuted"]);
}

#[test]
fn a_functor_as_an_argument_owes_the_laws_of_its_result() {
    let text = "module Twice (F : functor (X : S) -> S) = F (F (Sum))
        module A = Twice (functor (X : S) -> struct type t = X.t let op a b = X.op b a end)";
    assert_eq!(verdicts(text), ["Sum.assoc: proved", "A.Arg.assoc: proved"]);
}

#[test]
fn what_cannot_be_stated_is_reported() {
    for text in [
        "let f () = let module A : S = Sum in ()",
        "module rec A : S = Sum",
        "module A : S = struct type t = int let op a _ = (object method a = a end)#a end",
        "module A : S = (val (module Sum : S))",
        "module A : sig include S val op : int end = struct type t = int let op = 0 end",
    ] {
        assert_eq!(verdicts(text), ["A.op.pure: unsupported", "A.assoc: unsupported"], "{text}");
    }
}

#[test]
fn an_interface_file_is_a_signature() {
    let interface = "val double : int -> int [@@pure]
        [@@@law let adds n = double n === n + n]
        module Make (X : sig val n : int [@@@law let one () = n === 1] end) : sig
          val m : int [@@@law let two () = m === double 1]
        end";
    let code =
        "let double n = 2 * n module Make (X : sig val n : int end) = struct let m = X.n + 1 end";
    let folder = Folder::with(&[("a.ml", code), ("a.mli", interface)]);
    let verdicts = folder.camlaw("verify . --format json --timeout 60").verdicts();
    assert_eq!(verdicts, ["Make.two: proved", "adds: proved"]);
}

#[test]
fn a_proof_names_its_hypotheses_and_needs_them_to_replay() {
    let goal = "module F (X : S) = struct
        [@@@prove let four a = X.op (X.op (X.op a a) a) a === X.op (X.op a a) (X.op a a)] end";
    let text = [SEMIGROUP, goal, "\nmodule A : S = Sum"].concat();
    let folder = Folder::with(&[
        ("a.ml", &text),
        ("lawless.ml", &text.replace("op a (op b c)", "op (op a b) c")),
        ("impure.ml", &text.replace("( + )", "fun a b -> print_int a; a + b")),
    ]);
    let run = folder.camlaw("verify a.ml --format json --certificate a.json").exits(0);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(report["goals"][0]["laws"][0], json!("X.assoc"));
    assert!(folder.camlaw("verify a.ml --explain").stdout.contains("{ X.assoc }"));
    folder.camlaw("check a.ml a.json").exits(0);
    assert!(folder.camlaw("check lawless.ml a.json").exits(1).stderr.contains("`F.four`"));
    assert!(folder.camlaw("check impure.ml a.json").exits(1).stderr.contains("`A.op.pure`"));
}

#[test]
#[ignore = "needs ocaml-nox"]
fn ocaml_confirms_that_a_module_breaks_its_law() {
    let (folder, models) =
        (Folder::with(&[]), crate::in_project("tests/suite/interfaces/fails/models.ml"));
    let witnesses = folder.path("witnesses");
    let arguments = ["verify", models.to_str().unwrap(), "--witness", witnesses.to_str().unwrap()];
    crate::camlaw_in(&crate::in_project(""), &arguments).exits(1);
    for name in
        ["Minus.assoc", "Raw.assoc", "Passed.Arg.assoc", "Outer.Inner.assoc", "Partial.top_empty"]
    {
        let run = std::process::Command::new("ocaml")
            .arg(witnesses.join(format!("{name}.ml")))
            .output()
            .unwrap();
        assert_eq!(run.status.code(), Some(1), "{name}: {}", String::from_utf8_lossy(&run.stderr));
    }
}

#[test]
fn a_goal_that_lacks_purity_says_so() {
    let text = "module F (X : sig type t val run : t -> int [@@pure] end) = struct
          [@@@prove let idle x = ignore (X.run x) === ()] end
        module Loud : sig val f : int -> int [@@pure] end = struct let f n = print_int n; n end";
    let report = Folder::with(&[("a.ml", text)]).camlaw("verify a.ml --timeout 60").exits(1).stdout;
    assert!(
        report.contains("mark the parameters") && report.contains("is marked `[@@pure]`"),
        "{report}"
    );
}

#[test]
fn a_lemma_from_laws_does_not_reach_an_argument_that_has_not_met_them() {
    // No test finds the one integer that makes it true.
    let text = "let rare n = (n lxor (n lsr 29)) * 0x2545F4914F6CDD1 = 987654321987
        module F (X : sig [@@@law let never n = rare n === false] end) = struct
          [@@@prove let inside n = rare n === false] end
        module A = F (struct end)
        [@@@prove let outside n = rare n === false [@@using F.inside]]";
    assert_eq!(verdicts(text), ["F.inside: proved", "A.Arg.never: unknown", "outside: unknown"]);
}

#[test]
fn only_an_argument_that_is_shown_to_keep_the_laws_refutes() {
    let verdict = |signature: &str, goal: &str| {
        let text = format!(
            "module Loud = struct let f x = print_int x; 0 end
            module F (X : sig {signature} end) = struct
              external outside : int -> int = \"outside\"
              [@@@prove let goal (x : int) = {goal}]
            end"
        );
        verdicts(&text).pop().unwrap()
    };
    assert_eq!(verdict("val f : int -> int", "X.f x === 5"), "F.goal: refuted");
    for signature in [
        "val f : int -> int [@@@law let five x = (object method m = f x end)#m === 5]",
        "val f : int -> int [@@@law let none x = (f x > x) === true]",
        "val f : int -> int val none : 'a -> 'b [@@pure]",
    ] {
        assert_eq!(verdict(signature, "X.f x === 5"), "F.goal: unknown", "{signature}");
    }
    assert_eq!(verdict("", "outside x === 5"), "F.goal: unknown");
}

#[test]
fn an_argument_keeps_its_purity() {
    let text = "module Loud = struct let f x = print_int x; 0 end
        module F (X : sig val f : int -> int [@@pure] end) = struct
          [@@@prove let goal x = X.f x === 0]
        end";
    let report = Folder::with(&[("a.ml", text)]).camlaw("verify a.ml").stdout;
    assert!(report.contains("let f a = 1") && !report.contains("Loud"), "{report}");
}
